/* The links that an eviction may have to undo, so that it need not scan the code for them. */
#ifndef SC_CORE_TABLES_LINK_RECORDS_H
#define SC_CORE_TABLES_LINK_RECORDS_H

#include "client/core/port/options.h"
#include "shared/cache/tcache.h"

/* Both in halfwords, so only the first 128 KB of a tcache can have records. */
struct __attribute__((may_alias)) sc_link_record {
    uint16_t site, target;
};

struct sc_link_records {
    sc_cache_offset start;
    uint16_t capacity, count;
};

static inline bool sc_link_records_are_kept(const struct sc_link_records *records)
{
    return SC_CORE_TABLES && records->capacity;
}

static inline struct sc_link_record *sc_link_records_in(const struct sc_link_records *records,
                                                        const struct sc_tcache *tcache)
{
    return (struct sc_link_record *)(tcache->memory + records->start);
}

/* Returns false if the link cannot be recorded. */
static inline bool sc_link_records_add(struct sc_link_records *records,
                                       const struct sc_tcache *tcache, sc_cache_offset site,
                                       sc_cache_offset target)
{
    if (records->count == records->capacity || (site | target) / 2 > UINT16_MAX)
        return false;
    struct sc_link_record *record = sc_link_records_in(records, tcache) + records->count++;
    record->site = (uint16_t)(site / 2);
    record->target = (uint16_t)(target / 2);
    return true;
}

/* Moves the last record into this one's place. */
static inline void sc_link_records_drop(struct sc_link_records *records,
                                        const struct sc_tcache *tcache,
                                        struct sc_link_record *record)
{
    const struct sc_link_record *last = sc_link_records_in(records, tcache) + --records->count;
    record->site = last->site;
    record->target = last->target;
}

/*
 * Whether a link can outlast its target. A buffer's cursor only moves up, or back to the start, so
 * it reaches a lower site in the same buffer first, unless it is between the two.
 */
SC_INLINE bool sc_link_may_dangle(const struct sc_tcache *tcache, sc_cache_offset site,
                                  sc_cache_offset target)
{
    if (site >= target)
        return true;
    uint32_t buffer = SC_BUFFER_PINNED;
    while (target >= tcache->bounds[buffer + 1])
        buffer++;
    sc_cache_offset cursor = tcache->cursors[buffer];
    return site < tcache->bounds[buffer] || (cursor >= site && cursor <= target);
}

#endif
