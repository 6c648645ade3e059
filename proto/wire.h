/* The numbers of proto/softcache.proto that the core, which has no generated code, relies on. */
#ifndef SC_PROTO_WIRE_H
#define SC_PROTO_WIRE_H

enum {
    SC_PROTOCOL_VERSION = 1,
    SC_KEY_BYTES = 16,
    SC_TAG_BYTES = 8,
    SC_NONCE_BYTES = 8
};

enum {
    SC_WIRE_VARINT = 0,
    SC_WIRE_FIXED64 = 1,
    SC_WIRE_BYTES = 2,
    SC_WIRE_FIXED32 = 5
};

/* In both directions the tag is field 15, and comes last. */
enum {
    SC_FIELD_TAG = 15
};

enum sc_request_field {
    SC_REQUEST_MISS = 1,
    SC_REQUEST_VERSION,
    SC_REQUEST_CACHE_BYTES,
    SC_REQUEST_RAM_START,
    SC_REQUEST_RAM_BYTES,
    SC_REQUEST_ABILITIES,
    SC_REQUEST_PROGRAM,
    SC_REQUEST_NONCE,
    SC_REQUEST_L2_BYTES = 14,
};

enum sc_reply_field {
    SC_REPLY_ENTRY = 1,
    SC_REPLY_CODE_BASE,
    SC_REPLY_GUEST_FLAGS,
    SC_REPLY_TABLE_SLOTS,
    SC_REPLY_JUMP_LOOKUP,
    SC_REPLY_LOOKUP,
    SC_REPLY_BUFFERS,
    SC_REPLY_CODE,
    SC_REPLY_DATA,
    SC_REPLY_EXTENT,
    SC_REPLY_PROGRAM,
    SC_REPLY_NONCE,
    SC_REPLY_REFUSAL,
    SC_REPLY_PACKING_TABLE = 16,
    SC_REPLY_POLICY,
};

#endif
