/*
 * The client as steps that never wait, for hosts that run many devices on one loop.
 * softcache.h wraps them for firmware, which can wait.
 */
#ifndef SC_CORE_CODE_CORE_H
#define SC_CORE_CODE_CORE_H

#include "client/core/port/config.h"
#include "client/core/wire/siphash.h"
#include "proto/wire.h"
#include "shared/cache/arch/isa.h"
#include "shared/cache/policies/policy.h"
#include "shared/cache/tcache.h"

/* Only emulated boards listen to events, so the RV32 library leaves them out. */
#ifndef SC_CORE_EVENTS
#define SC_CORE_EVENTS 1
#endif

/* The hooks for dcache.h. Firmware has them only if it asks for them. */
#ifndef SC_CORE_DATA
#define SC_CORE_DATA __STDC_HOSTED__
#endif

/* A step returns this when it needs sc_core_receive() to be called for the next reply. */
enum {
    SC_CORE_AWAITS_REPLY = 1
};

/* Connections in a row that may end in a bad tag or a malformed reply before giving up. */
enum {
    SC_CORE_MAX_BAD_REPLIES = 5
};

enum sc_core_phase {
    SC_PHASE_CHALLENGE,
    SC_PHASE_WELCOME,
    SC_PHASE_IMAGE,
    SC_PHASE_RUNNING
};

/* Values of sc_core.site that are not the offset of an exit. */
enum {
    SC_SITE_NONE = 0,
    SC_SITE_TABLE = 1
};

struct sc_extent {
    uint32_t kind, address, bytes;
};

enum {
    SC_HELLO_EXTENSION_BYTES = 40
};

struct sc_core_extension {
    /* Appends fields at `end`, and returns the new end. */
    uint8_t *(*extend_hello)(struct sc_core_extension *extension, uint8_t *end);
    bool lacks_welcome; /* it has made a new connection, on which a miss needs a hello first */
};

/* RV32's 2-byte loads and stores reach only words in the first 128 bytes, so words come first. */
struct sc_core {
    struct sc_tcache tcache; /* first, so that its callback can find the core */
    const struct sc_config *config;
    union {
        struct {
            uint32_t wanted;    /* the guest address to go on at */
            uint32_t code_base; /* misses are counted from this guest address */
            uint32_t guest_flags;
            uint32_t table_slots; /* the lookup table's length */
            uint32_t jump_lookup; /* offset of the lookup for targets in tp; 0 if there is none */
        };
        uint32_t welcome[SC_REPLY_JUMP_LOOKUP]; /* the same, in the order of the wire's fields */
    };
    uint32_t table;          /* the lookup table's offset */
    uint32_t site;           /* what to link to the wanted address */
    uint32_t resume;         /* the offset of its code, once a step has returned 0 */
    uint32_t tags;           /* sent and received on this connection */
    uint32_t unread;         /* bytes left in the message or field being read */
    int error;               /* the first thing that went wrong with this reply */
    struct sc_extent extent; /* announced by the last reply, and filled by the next */
    uint32_t phase;
    bool started; /* the data image is whole, and is the guest's from now on */
    bool refused; /* the tcache holds the server's reason as text */
    uint8_t session_key[SC_KEY_BYTES];
    uint8_t program[8];
    struct sc_siphash mac;
#if SC_POLICIES
    struct sc_manager manager;
#endif
#if SC_CORE_DATA
    struct sc_core_extension *extension; /* or NULL */
#endif
};

/* Returns SC_ERR_CONFIG if the cache's size or alignment is wrong. */
int sc_core_init(struct sc_core *core, const struct sc_config *config);

/*
 * Each step returns 0 when the guest can go on at `core->resume`, SC_CORE_AWAITS_REPLY, or an
 * error. After SC_ERR_LINK, SC_ERR_PROTOCOL or SC_ERR_TAG, connect again and say hello.
 */

/* Empties the tcache and starts a connection. */
int sc_core_hello(struct sc_core *core);

/* Reads one length-prefixed reply. */
int sc_core_receive(struct sc_core *core);

/* Handles the exit at `offset`, given the guest's ra and the real tp. */
int sc_core_trap(struct sc_core *core, uint32_t offset, uint32_t ra, uint32_t tp);

/* The core that softcache.h runs. Only with SC_CORE_DATA. */
struct sc_core *sc_client_core(void);

/* Reads replies and reconnects, as softcache.h does after a step. Only with SC_CORE_DATA. */
int sc_client_finish_step(int status, uint32_t *pc);

/* Passes an event to the configured listener, if any. */
void sc_core_notify(const struct sc_core *core, enum sc_event event, uint32_t first,
                    uint32_t second);

#endif
