#include "shared/cache/policies/steps.h"

#include "shared/cache/step_counts.h"

void sc_set_mark(struct sc_tcache *tcache, sc_cache_offset partition, bool is_marked)
{
    uint8_t *header = tcache->memory + partition;
    uint32_t unmarked = sc_load16(header) & ~(uint32_t)SC_HEADER_MARKED;
    sc_store16(header, is_marked ? unmarked | SC_HEADER_MARKED : unmarked);
}

uint32_t sc_live_bytes(const struct sc_tcache *tcache, struct sc_span span)
{
    uint32_t bytes = 0;
    for (sc_cache_offset at = span.start; at < span.end; at = sc_tcache_next(tcache, at)) {
        SC_COUNT_STEPS(POLICY_HEADER, 1);
        bytes += sc_tcache_is_hole(tcache, at) ? 0 : sc_bytes_at(tcache, at);
    }
    return bytes;
}

bool sc_units_hold(const struct sc_tcache *tcache, uint32_t buffer, uint32_t unit_bytes,
                   uint32_t bytes)
{
    return bytes <= sc_buffer_bytes(tcache, buffer) &&
           (unit_bytes == SC_UNIT_PARTITION || bytes <= unit_bytes);
}

struct sc_span sc_units_next(const struct sc_tcache *tcache, uint32_t buffer, uint32_t unit_bytes,
                             uint32_t bytes)
{
    SC_COUNT_STEPS(UNIT_CHOSEN, 1);
    if (unit_bytes == SC_UNIT_PARTITION) {
        sc_cache_offset start = sc_tcache_next_place(tcache, buffer, bytes);
        return (struct sc_span){start, start + bytes};
    }
    uint32_t first = tcache->bounds[buffer];
    uint32_t last = tcache->bounds[buffer + 1];
    for (sc_cache_offset at = tcache->cursors[buffer];;) {
        uint32_t used = (at - first) % unit_bytes;
        sc_cache_offset end = unit_bytes - used < last - at ? at + unit_bytes - used : last;
        if (bytes <= end - at)
            return (struct sc_span){at, used ? at + bytes : end};
        at = end == last ? first : end;
    }
}

void sc_flush(struct sc_manager *manager, struct sc_span span)
{
    if (sc_live_bytes(manager->tcache, span))
        manager->report(manager->tcache, SC_POLICY_FLUSHED, 0);
    sc_tcache_vacate(manager->tcache, span.start, span.end - span.start);
}

void sc_units_make_room(struct sc_manager *manager, uint32_t buffer, uint32_t unit_bytes,
                        uint32_t bytes)
{
    struct sc_tcache *tcache = manager->tcache;
    struct sc_span span = sc_units_next(tcache, buffer, unit_bytes, bytes);
    tcache->cursors[buffer] = span.start;
    if (unit_bytes == SC_UNIT_PARTITION || (span.start - tcache->bounds[buffer]) % unit_bytes)
        return;
    /* No partition lies across two units, but a hole may: cut it. */
    sc_cache_offset holder = sc_tcache_holder(tcache, span.start);
    sc_tcache_vacate(tcache, holder, span.start - holder);
    sc_flush(manager, span);
}

void sc_move(struct sc_manager *manager, sc_cache_offset partition, uint32_t buffer)
{
    struct sc_tcache *tcache = manager->tcache;
    uint32_t bytes = sc_bytes_at(tcache, partition);
    sc_cache_offset place = sc_tcache_next_place(tcache, buffer, bytes);
    tcache->cursors[buffer] = place + bytes;
    sc_tcache_vacate(tcache, place, bytes);
    manager->detach(tcache, partition, partition + bytes);
    SC_COUNT_STEPS(MOVE, 1);
    SC_COUNT_STEPS(MOVED_BYTE, bytes);
    for (uint32_t i = 0; i < bytes; i += 2)
        sc_store16(tcache->memory + place + i, sc_load16(tcache->memory + partition + i));
    sc_tcache_make_hole(tcache, partition, partition + bytes);
    manager->report(tcache, SC_POLICY_MOVED, place);
}

void sc_set_last_buffer(struct sc_tcache *tcache, uint32_t buffer, sc_cache_offset free,
                        sc_cache_offset end)
{
    sc_tcache_make_hole(tcache, free, end);
    while (buffer++ < SC_BUFFERS)
        tcache->bounds[buffer] = end;
}
