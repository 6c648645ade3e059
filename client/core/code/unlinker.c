#include "client/core/code/unlinker.h"

#include "client/core/code/linker.h"

/* A scan for links without records also frees this part of the tcache of them, to last a while. */
enum {
    SCAN_AHEAD_DIVISOR = 8
};

struct span {
    sc_cache_offset start, end;
};

static bool lies_in(sc_cache_offset offset, struct span span)
{
    return offset - span.start < span.end - span.start;
}

static sc_cache_offset jump_target(const struct sc_tcache *tcache, sc_cache_offset jump)
{
    return jump + sc_isa_jump_distance(sc_load32(tcache->memory + jump));
}

/* Puts back the exit that a link was made from. */
static void unlink_site(struct sc_core *core, sc_cache_offset site, sc_cache_offset target)
{
    const struct sc_tcache *tcache = &core->tcache;
    sc_guest_address to =
        sc_entries_address_in(tcache, sc_index_holder(&core->index, tcache, target), target);
    sc_guest_address from =
        sc_tcache_guest_address(tcache, sc_index_holder(&core->index, tcache, site));
    sc_linker_patch(core, site, sc_isa_exit_make(to - from));
}

/* Drops the records of links from `evicted`, and undoes those into `freed`, which includes it. */
static void unlink_recorded(struct sc_core *core, struct span evicted, struct span freed)
{
    struct sc_link_record *first = sc_link_records_in(&core->links, &core->tcache);
    for (struct sc_link_record *record = first + core->links.count; record-- != first;) {
        if (!lies_in(2u * record->site, evicted)) {
            if (!lies_in(2u * record->target, freed))
                continue;
            unlink_site(core, 2u * record->site, 2u * record->target);
        }
        sc_link_records_drop(&core->links, &core->tcache, record);
    }
}

/* The first jump that starts from `at` to below `end`, or else the first instruction after. */
static sc_cache_offset next_jump(const struct sc_tcache *tcache, sc_cache_offset at,
                                 sc_cache_offset end)
{
    const uint8_t *code = tcache->memory + at;
    while (code < tcache->memory + end && !sc_isa_is_jump(code))
        code += sc_isa_instruction_bytes(sc_load16(code));
    return (uint32_t)(code - tcache->memory);
}

/* Partitions hold nothing but instructions, so a scan finds every link with no record of it. */
static void unlink_by_scan(struct sc_core *core, struct span evicted, struct span freed)
{
    const struct sc_tcache *tcache = &core->tcache;
    sc_cache_offset pause = tcache->bounds[0];
    for (struct span own = {0, pause}; own.end < sc_tcache_end(tcache);) {
        own = (struct span){own.end, sc_tcache_next(tcache, own.end)};
        if (sc_tcache_is_hole(tcache, own.start) || lies_in(own.start, evicted)) {
            pause += own.end - own.start;
            continue;
        }
        sc_cache_offset end = own.end - SC_ISA_EXIT_BYTES + 1;
        for (sc_cache_offset at = sc_entries_code_start(tcache, own.start); at < end;) {
            if (at >= pause) {
                sc_stream_keep_up(&core->stream);
                pause += SC_WALKED_BYTES_PER_BACKLOG_BYTE;
            }
            at = next_jump(tcache, at, end < pause ? end : pause);
            if (at >= end || at >= pause)
                continue;
            sc_cache_offset target = jump_target(tcache, at);
            if (lies_in(target, freed) && !lies_in(target, own) &&
                (target < evicted.end || sc_link_may_dangle(tcache, at, target)))
                unlink_site(core, at, target);
            at += SC_ISA_EXIT_BYTES;
        }
    }
}

/* Takes the marks off some partitions from `start` on, and returns where they end. */
static sc_cache_offset unmark_ahead(struct sc_tcache *tcache, sc_cache_offset start)
{
    sc_cache_offset at = start;
    for (; at < sc_tcache_end(tcache) && at - start < tcache->bytes / SCAN_AHEAD_DIVISOR;
         at = sc_tcache_next(tcache, at))
        sc_store16(tcache->memory + at,
                   sc_load16(tcache->memory + at) & ~(uint32_t)SC_HEADER_MARKED);
    return at;
}

/* Empties the lookup slots of these partitions, and returns whether any of them is marked. */
static bool forget_entries(struct sc_core *core, struct span evicted)
{
    struct sc_tcache *tcache = &core->tcache;
    uint32_t flags = 0;
    sc_cache_offset pause = evicted.start + SC_WALKED_BYTES_PER_BACKLOG_BYTE;
    for (sc_cache_offset at = evicted.start; at < evicted.end; at = sc_tcache_next(tcache, at)) {
        for (; at >= pause; pause += SC_WALKED_BYTES_PER_BACKLOG_BYTE)
            sc_stream_keep_up(&core->stream);
        flags |= sc_load16(tcache->memory + at);
        if (!sc_tcache_is_hole(tcache, at))
            sc_lookup_table_forget(&core->table, tcache->memory, tcache->memory + at);
    }
    return flags & SC_HEADER_MARKED;
}

static void unlink_span(struct sc_core *core, struct span evicted)
{
    /* SC_SITE_TABLE is never in the span: where there is a table, it lies below the buffers. */
    if (lies_in(core->site, evicted))
        core->site = SC_SITE_NONE;
    bool has_marks = forget_entries(core, evicted);
    struct span freed = evicted;
    if (core->links.capacity && has_marks)
        freed.end = unmark_ahead(&core->tcache, evicted.end);
    unlink_recorded(core, evicted, freed);
    if (!core->links.capacity || has_marks)
        unlink_by_scan(core, evicted, freed);
}

void sc_unlinker_evict(struct sc_tcache *tcache, sc_cache_offset start, sc_cache_offset end)
{
    sc_core_notify(tcache->owner, SC_EVENT_EVICTING, start, end);
    unlink_span(tcache->owner, (struct span){start, end});
}

#if SC_POLICIES
static void unlink_exits(struct sc_core *core, sc_cache_offset partition)
{
    const struct sc_tcache *tcache = &core->tcache;
    struct span own = {partition, sc_tcache_next(tcache, partition)};
    sc_cache_offset end = own.end - SC_ISA_EXIT_BYTES + 1;
    for (sc_cache_offset at = sc_entries_code_start(tcache, partition);
         (at = next_jump(tcache, at, end)) < end; at += SC_ISA_EXIT_BYTES) {
        sc_cache_offset target = jump_target(tcache, at);
        if (target < tcache->bounds[0])
            sc_linker_patch(core, at,
                            target != SC_RETURN_LOOKUP && target == core->jump_lookup
                                ? SC_ISA_EXIT_TO_SCRATCH
                                : sc_isa_exit_to_routine(target));
        else if (target < sc_tcache_end(tcache) && !lies_in(target, own))
            unlink_site(core, at, target);
    }
}

void sc_unlinker_detach(struct sc_tcache *tcache, sc_cache_offset start, sc_cache_offset end)
{
    unlink_span(tcache->owner, (struct span){start, end});
    for (sc_cache_offset at = start; at < end; at = sc_tcache_next(tcache, at)) {
        if (!sc_tcache_is_hole(tcache, at))
            unlink_exits(tcache->owner, at);
    }
}
#endif
