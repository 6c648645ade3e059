/*
 * The data cache, as steps that never wait. A step returns 0 when it is done, an error, or
 * SC_CORE_AWAITS_REPLY. Then call sc_dcache_receive() until that returns 0, and take the same step
 * again. After SC_ERR_LINK, SC_ERR_PROTOCOL or SC_ERR_TAG, connect again and call
 * sc_dcache_hello(), which is answered in the same way. softcache_data.h wraps this for firmware.
 */
#ifndef SC_CORE_DATA_DCACHE_H
#define SC_CORE_DATA_DCACHE_H

#include "client/core/code/core.h"
#include "client/core/port/data_config.h"

enum {
    SC_DCACHE_REMOTE_RANGES = 12,
    SC_DCACHE_REFUSAL_BYTES = 112,
};

/* One request: it may fetch a block into the spare slot, and may write the victim back. */
struct sc_dcache_exchange {
    sc_guest_address block;
    uint32_t victim; /* a slot */
    bool fetches, writes_back;
    bool is_recalled; /* the store has filled the spare slot */
};

enum sc_dcache_phase {
    SC_DCACHE_IDLE,
    SC_DCACHE_AWAITS_CHALLENGE,
    SC_DCACHE_AWAITS_ADMISSION,
    SC_DCACHE_AWAITS_BLOCK,
};

/* An emulated board follows stores more closely than a chip can. Only with SC_CORE_EVENTS. */
struct sc_dcache_watch {
    /* The slot at that address now holds another block. */
    void (*retagged)(void *context, sc_device_address slot_address);
    /* Whether the core may store that byte for the guest. */
    bool (*admits_store)(void *context, sc_guest_address address);
    void *context;
};

struct sc_dcache {
    struct sc_hello_extension extension;
    struct sc_core *core;
    const struct sc_data_config *config;
    struct sc_dcache_layout layout;

    uint32_t spare; /* an empty slot, so that a reply which fails has overwritten nothing */
    uint32_t hand;  /* the latest victim */
    uint32_t window_slot, window_slots; /* those that hold the top of the stack */
    struct sc_data_range pins;
    bool knows_pins;

    struct sc_data_range constants[SC_MOST_CONSTANT_RANGES];
    uint32_t constant_count;
    /* In blocks, and in order. All other blocks are zeros. The last place is for merging. */
    struct sc_data_range remote[SC_DCACHE_REMOTE_RANGES + 1];
    uint32_t remote_count;

    uint32_t split_bytes, split_value; /* how far an access across two blocks has come */
    sc_guest_address refused_address;  /* after SC_ERR_CONSTANT */

    enum sc_dcache_phase phase;
    struct sc_dcache_exchange exchange;
    bool has_session;
    uint8_t session[SC_NONCE_BYTES]; /* names what the server keeps for this device */
    bool is_refused;
    char refusal[SC_DCACHE_REFUSAL_BYTES];
#if SC_CORE_EVENTS
    struct sc_dcache_watch watch; /* optional; set it after sc_dcache_init() */
#endif
};

/* Adds a data cache to a core that has not said hello yet. Returns 0 or SC_ERR_CONFIG. */
int sc_dcache_init(struct sc_dcache *dcache, struct sc_core *core,
                   const struct sc_data_config *config);

/* Notes an extent of a welcome. Returns 0, or -1 if it is out of range. */
int sc_dcache_claim(struct sc_dcache *dcache, uint32_t kind, sc_guest_address address,
                    uint32_t bytes);

/* A step: before the guest starts, loads the pins and the stack, and points the registers `x` at
 * them. */
int sc_dcache_start(struct sc_dcache *dcache, uint32_t *x);

/* A step: serves the SC_TRAP_ACCESS or SC_TRAP_STACK at `*pc`, and moves `*pc` on. */
int sc_dcache_trap(struct sc_dcache *dcache, uint32_t word, uint32_t *x, sc_device_address *pc);

/*
 * A step: sets `*at` to the guest's byte, or to NULL if the board itself has that address. The
 * rest of its block follows, and stays there until the next step.
 */
int sc_dcache_reach(struct sc_dcache *dcache, sc_guest_address address, bool is_write,
                    uint8_t **at);

/* The guest's sp, given the real one. */
uint32_t sc_dcache_guest_sp(const struct sc_dcache *dcache, uint32_t sp);

/* Starts a connection that leaves the tcache alone, as the guest is inside a partition. */
int sc_dcache_hello(struct sc_dcache *dcache);

/* Reads one reply. */
int sc_dcache_receive(struct sc_dcache *dcache);

/* A word of the data cache's RAM, by its offset in the layout. */
static inline uint32_t *sc_dcache_word(const struct sc_dcache *dcache, int32_t offset)
{
    return (uint32_t *)(dcache->core->config->cache + offset);
}

#endif
