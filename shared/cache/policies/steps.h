/* The steps that policies are made of. */
#ifndef SC_POLICIES_STEPS_H
#define SC_POLICIES_STEPS_H

#include "shared/cache/policies/policy.h"

/* Offsets in the tcache. */
struct sc_span {
    sc_cache_offset start, end;
};

static inline uint32_t sc_buffer_bytes(const struct sc_tcache *tcache, uint32_t buffer)
{
    return tcache->bounds[buffer + 1] - tcache->bounds[buffer];
}

/* The size of the partition or hole at `offset`. */
static inline uint32_t sc_bytes_at(const struct sc_tcache *tcache, sc_cache_offset offset)
{
    return sc_tcache_next(tcache, offset) - offset;
}

/* Holes are never marked. */
static inline bool sc_is_marked(const struct sc_tcache *tcache, sc_cache_offset offset)
{
    return sc_load16(tcache->memory + offset) & SC_HEADER_MARKED;
}

void sc_set_mark(struct sc_tcache *tcache, sc_cache_offset partition, bool is_marked);

/* The bytes of the partitions that start in the span, holes left out. */
uint32_t sc_live_bytes(const struct sc_tcache *tcache, struct sc_span span);

/* Whether a buffer that is cut into units can ever hold `bytes`. */
bool sc_units_hold(const struct sc_tcache *tcache, uint32_t buffer, uint32_t unit_bytes,
                   uint32_t bytes);

/*
 * What must be empty before `bytes`, which the units hold, go at its start: a whole unit if they
 * would be the first in it. A buffer's last unit may be short.
 */
struct sc_span sc_units_next(const struct sc_tcache *tcache, uint32_t buffer, uint32_t unit_bytes,
                             uint32_t bytes);

/* Evicts that span, and points the buffer's cursor at it. */
void sc_units_make_room(struct sc_manager *manager, uint32_t buffer, uint32_t unit_bytes,
                        uint32_t bytes);

/* Evicts everything in the span, and reports a flush if there was anything. */
void sc_flush(struct sc_manager *manager, struct sc_span span);

/* Moves a partition to the next place of another buffer, which must be large enough for it. */
void sc_move(struct sc_manager *manager, sc_cache_offset partition, uint32_t buffer);

/* Makes the last buffer that has any room reach up to `end`, with all above `free` a hole. */
void sc_set_last_buffer(struct sc_tcache *tcache, uint32_t buffer, sc_cache_offset free,
                        sc_cache_offset end);

#endif
