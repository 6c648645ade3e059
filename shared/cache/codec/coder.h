/* Codes a partition's body for a device with SC_CORE_DECODER: see shared/cache/code_format.h. */
#ifndef SC_CACHE_CODEC_CODER_H
#define SC_CACHE_CODEC_CODER_H

#include "shared/cache/code_format.h"

struct sc_code_body {
    const uint8_t *bytes;
    uint32_t count; /* even, and at most SC_PARTITION_MAX_BYTES */
    sc_guest_address address;
    bool is_listed;
};

/* The size of a coded body, and the steps that its decoder takes. */
struct sc_code_size {
    uint32_t bytes;
    uint32_t forms, fields, symbol_bits, bases, differences, copied_halfwords;
};

/* Any body can be coded. If the result is longer than `room`, only so much of it is written. */
typedef struct sc_code_size sc_body_coder(const struct sc_code_body *body, uint8_t *coded,
                                          uint32_t room);
sc_body_coder sc_code_body;

#endif
