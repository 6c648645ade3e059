/*
 * How the data cache lies in a device's RAM. The device and the planner both work it out from the
 * sizes in the hello. It ends where the tcache starts, and offsets count from there, downward:
 *
 *   | nodes | dcache slots, the pins last | scache slots | buckets | predictions | words | tcache
 *
 * Translated code borrows a register for it. docs/data-cache.md explains the parts.
 */
#ifndef SC_CACHE_DATA_DCACHE_LAYOUT_H
#define SC_CACHE_DATA_DCACHE_LAYOUT_H

#include <stdbool.h>
#include <stdint.h>

#include "shared/cache/format.h"

enum {
    SC_DCACHE_MIN_BYTES = 512,
    SC_DCACHE_MAX_BYTES = 16 << 20,
    SC_SCACHE_MIN_BYTES = 256,
    SC_SCACHE_MAX_BYTES = 1 << 20,
    SC_BLOCK_MAX_BYTES = 512,
    SC_MOST_CONSTANT_RANGES = 4,
};

struct sc_data_sizes {
    uint32_t dcache_bytes;
    uint32_t scache_bytes; /* 0: the stack goes through the dcache */
    bool holds_constants_only;
};

#define SC_NO_DATA_CACHE ((struct sc_data_sizes){0})

struct sc_data_range {
    uint32_t address, bytes;
};

static inline bool sc_data_range_holds(struct sc_data_range range, uint32_t address)
{
    return address - range.address < range.bytes;
}

/* The offsets of the single words. */
enum sc_dcache_word {
    SC_WORD_ADDRESS = -4, /* what a check routine is to find */
    SC_WORD_GUEST_GP = -8,
    SC_WORD_SLOW_HITS = -12,
    SC_WORD_SP_DELTA = -16, /* the guest's sp less the real one */
    SC_WORD_SP_LOW = -20,   /* the real sp must stay between these two */
    SC_WORD_SP_HIGH = -24,
    SC_WORD_BORROWED = -32, /* two, for rewritten instructions */
    SC_WORD_SPILLED = -44,  /* three, for the check routines */
};

/* A slot's node. A bucket holds the device address of its first node, or 0. */
struct __attribute__((may_alias)) sc_dcache_node {
    uint32_t tag;   /* the block's guest address, and flags */
    uint32_t next;  /* in the bucket */
    uint32_t delta; /* the slot's device address less the block's guest address */
};

enum {
    SC_TAG_CLEAN = 1,  /* a store must trap first */
    SC_TAG_HIDDEN = 2, /* the board has registers there, so no check routine may find it */
    SC_TAG_EMPTY = 4,
};

/* The block that some loads, or some stores, used last. */
struct __attribute__((may_alias)) sc_dcache_prediction {
    uint32_t block, delta;
};

/* Every address lies in some block, so an unused prediction names one that is never cached. */
#define SC_IDLE_BLOCK 0xeffff000u

/* The kinds of extent that only a device with a data cache is sent. None has bytes. */
enum {
    SC_EXTENT_CONSTANT = SC_EXTENT_CODE + 1, /* on the server, and not to be written */
    SC_EXTENT_REMOTE,                        /* on the server */
    SC_EXTENT_PINNED,                        /* always resident; sent first, even if empty */
};

struct sc_dcache_layout {
    struct sc_data_sizes sizes;
    uint32_t block_shift, block_bytes;
    uint32_t dcache_slots, scache_slots;
    uint32_t bucket_count; /* a power of two */
    uint32_t prediction_count;
    uint32_t stack_reach; /* so many bytes from sp up are always in the scache */
    uint32_t most_pinned_blocks;
    int32_t nodes, slots, buckets, predictions;
};

/* Returns false if the sizes are past the limits, or do not go together. */
bool sc_dcache_layout_make(struct sc_dcache_layout *layout, struct sc_data_sizes sizes);

static inline int32_t sc_dcache_slot_offset(const struct sc_dcache_layout *layout, uint32_t slot)
{
    return layout->slots + (int32_t)(slot << layout->block_shift);
}

static inline uint32_t sc_dcache_block_of(const struct sc_dcache_layout *layout, uint32_t address)
{
    return address & -layout->block_bytes;
}

/* Where the scache's window starts, if it leaves sp as much room to fall as to rise. */
static inline uint32_t sc_scache_window_start(const struct sc_dcache_layout *layout, uint32_t sp)
{
    uint32_t bytes = layout->scache_slots << layout->block_shift;
    return sc_dcache_block_of(layout, sp - (bytes - layout->stack_reach) / 2);
}

static inline bool sc_data_sizes_equal(struct sc_data_sizes a, struct sc_data_sizes b)
{
    return a.dcache_bytes == b.dcache_bytes && a.scache_bytes == b.scache_bytes &&
           a.holds_constants_only == b.holds_constants_only;
}

#endif
