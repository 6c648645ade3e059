/*
 * Placement: which bytes of the tcache a partition gets, and what it evicts. The device, the
 * server's mirror and the planner's replay all call this. Offsets count from the tcache's start.
 */
#ifndef SC_CACHE_TCACHE_H
#define SC_CACHE_TCACHE_H

#include <stdbool.h>
#include <stdint.h>

#include "shared/cache/error.h"
#include "shared/cache/format.h"

struct sc_tcache {
    uint8_t *memory;
    uint32_t bytes;
    /* Buffer i spans bounds[i] to bounds[i + 1]. The lookup and its table lie below bounds[0]. */
    sc_cache_offset bounds[SC_BUFFERS + 1];
    sc_cache_offset cursors[SC_BUFFERS];
    /* Called while the partitions from `start` to `end` are still whole, before they go. */
    void (*evicting)(struct sc_tcache *tcache, sc_cache_offset start, sc_cache_offset end);
    void *owner; /* for that callback, and for a policy's */
};

/* Forgets everything, without evicting; buffers will start at `first_offset`. */
void sc_tcache_reset(struct sc_tcache *tcache, sc_cache_offset first_offset);

/*
 * Evicts `buffer` and all buffers above it, and gives it `bytes`; those above get none.
 * Returns SC_ERR_PROTOCOL if that does not fit.
 */
int sc_tcache_resize(struct sc_tcache *tcache, uint32_t buffer, uint32_t bytes);

/*
 * Makes room for a partition of `bytes`, header included, in the blueprint's buffer, and writes
 * its header. Returns its offset, or SC_ERR_PROTOCOL if it can never fit there.
 */
int32_t sc_tcache_place(struct sc_tcache *tcache, uint32_t blueprint,
                        sc_guest_address guest_address, uint32_t bytes);

/* Evicts whatever overlaps the `bytes` at `offset`, which must start a partition or a hole. */
void sc_tcache_vacate(struct sc_tcache *tcache, sc_cache_offset offset, uint32_t bytes);

/* Makes free space of whatever lies between two offsets, without evicting. */
void sc_tcache_make_hole(struct sc_tcache *tcache, sc_cache_offset start, sc_cache_offset end);

/* The partition or hole that holds `offset`, which must lie in a buffer, from an earlier one. */
sc_cache_offset sc_tcache_holder_from(const struct sc_tcache *tcache, sc_cache_offset holder,
                                      sc_cache_offset offset);

static inline sc_cache_offset sc_tcache_holder(const struct sc_tcache *tcache,
                                               sc_cache_offset offset)
{
    return sc_tcache_holder_from(tcache, tcache->bounds[0], offset);
}

/*
 * Where a partition of `bytes` would go. On wrapping, the tail that was too short keeps its
 * partitions: they may still be used.
 */
static inline sc_cache_offset sc_tcache_next_place(const struct sc_tcache *tcache, uint32_t buffer,
                                                   uint32_t bytes)
{
    sc_cache_offset cursor = tcache->cursors[buffer];
    bool wraps = bytes > tcache->bounds[buffer + 1] - cursor || buffer == SC_BUFFER_UNCACHED;
    return wraps ? tcache->bounds[buffer] : cursor;
}

static inline sc_cache_offset sc_tcache_end(const struct sc_tcache *tcache)
{
    return tcache->bounds[SC_BUFFERS];
}

/* The offset that follows the partition or hole at `offset`. */
SC_INLINE sc_cache_offset sc_tcache_next(const struct sc_tcache *tcache, sc_cache_offset offset)
{
    return offset + sc_header_bytes(tcache->memory + offset);
}

SC_INLINE bool sc_tcache_is_hole(const struct sc_tcache *tcache, sc_cache_offset offset)
{
    return sc_load16(tcache->memory + offset) & SC_HEADER_HOLE;
}

SC_INLINE sc_guest_address sc_tcache_guest_address(const struct sc_tcache *tcache,
                                                   sc_cache_offset partition)
{
    return sc_load32(tcache->memory + partition + SC_HEADER_ADDRESS_AT);
}

#endif
