#include "client/core/code/unlinker.h"

#include "client/core/code/exceptions.h"
#include "client/core/code/linker.h"
#include "shared/cache/step_counts.h"

/* A scan for links without records also frees this part of the tcache of them, to last a while. */
enum {
    SCAN_AHEAD_DIVISOR = 4
};

/* Instructions, for the pace. */
enum {
    HEADER_WORK = 30,
    RECORD_WORK = 9,
    SCANNED_PARTITION_WORK = 40,
    SCANNED_JUMP_WORK = 45,
    SCANNED_BYTE_WORK = 3,
    UNLINK_WORK = 400
};

/* So much goes by between two looks at the pace. */
enum {
    RECORDS_AT_ONCE = 64,
    SCANNED_BYTES_AT_ONCE = 96
};

struct span {
    sc_cache_offset start, end;
};

SC_INLINE bool lies_in(sc_cache_offset offset, struct span span)
{
    return offset - span.start < span.end - span.start;
}

SC_INLINE sc_cache_offset jump_target(const struct sc_tcache *tcache, sc_cache_offset jump)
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
    SC_COUNT_STEPS(UNLINK, 1);
    sc_linker_patch(core, site, sc_isa_exit_make(to - from));
    sc_stream_pace(&core->stream, UNLINK_WORK);
}

/* Drops the records of links from `evicted`, and undoes those into `freed`, which includes it. */
static void unlink_recorded(struct sc_core *core, struct span evicted, struct span freed)
{
    struct span sites = {evicted.start / 2, evicted.end / 2};
    struct span targets = {freed.start / 2, freed.end / 2};
    struct sc_link_record *first = sc_link_records_in(&core->links, &core->tcache);
    for (uint32_t left = core->links.count; left;) {
        struct sc_link_record *record = first + left;
        uint32_t batch = left < RECORDS_AT_ONCE ? left : RECORDS_AT_ONCE;
        SC_COUNT_STEPS(RECORD_CHECKED, batch);
        left -= batch;
        sc_stream_pace(&core->stream, batch * RECORD_WORK);
        do {
            if (!lies_in((--record)->site, sites)) {
                if (!lies_in(record->target, targets))
                    continue;
                unlink_site(core, 2u * record->site, 2u * record->target);
            }
            sc_link_records_drop(&core->links, &core->tcache, record);
        } while (record != first + left);
    }
}

/* The first jump from `code`, which is below `end`; or else the first instruction from `end` on. */
SC_OUT_OF_LINE static const uint8_t *next_jump(const uint8_t *code, const uint8_t *end)
{
    do {
        SC_COUNT_STEPS(INSTRUCTION_SCANNED, 1);
        if (sc_isa_is_jump(code))
            break;
        code += sc_isa_instruction_bytes(sc_load16(code));
    } while (code < end);
    return code;
}

/* Partitions hold nothing but instructions, so a scan finds every link with no record of it. */
static void scan_partition(struct sc_core *core, struct span own, struct span evicted,
                           struct span freed)
{
    const struct sc_tcache *tcache = &core->tcache;
    const uint8_t *memory = tcache->memory, *end = memory + own.end - SC_ISA_EXIT_BYTES + 1;
    SC_COUNT_STEPS(PARTITION_SCANNED, 1);
    bool is_plain = SC_CORE_TABLES && !(sc_load16(memory + own.start) & SC_HEADER_LISTED);
    const uint8_t *code = memory + (is_plain ? own.start + SC_HEADER_BYTES
                                             : sc_entries_code_start(tcache, own.start));
    while (code < end) {
        const uint8_t *stop = SC_CORE_TABLES && end - code > SCANNED_BYTES_AT_ONCE
                                  ? code + SCANNED_BYTES_AT_ONCE
                                  : end;
        SC_COUNT_STEPS(STRETCH_SCANNED, 1);
        sc_stream_pace_inline(&core->stream,
                              SCANNED_PARTITION_WORK + (uint32_t)(stop - code) * SCANNED_BYTE_WORK);
        while (code < stop && (code = next_jump(code, stop)) < stop) {
            sc_cache_offset at = (uint32_t)(code - memory), target = jump_target(tcache, at);
            SC_COUNT_STEPS(JUMP_SCANNED, 1);
            sc_stream_pace_inline(&core->stream, SCANNED_JUMP_WORK);
            if (lies_in(target, freed) && !lies_in(target, own) &&
                (!SC_CORE_TABLES || target < evicted.end || sc_link_may_dangle(tcache, at, target)))
                unlink_site(core, at, target);
            code += SC_ISA_EXIT_BYTES;
        }
    }
}

static void unlink_by_scan(struct sc_core *core, struct span evicted, struct span freed)
{
    const struct sc_tcache *tcache = &core->tcache;
    for (sc_cache_offset at = tcache->bounds[0], next; at < sc_tcache_end(tcache); at = next) {
        next = at == evicted.start ? evicted.end : sc_tcache_next(tcache, at);
        if (at != evicted.start && !sc_tcache_is_hole(tcache, at))
            scan_partition(core, (struct span){at, next}, evicted, freed);
    }
}

/* Takes the marks off some partitions from `start` on, and returns where they end. */
static sc_cache_offset unmark_ahead(struct sc_core *core, sc_cache_offset start)
{
    const struct sc_tcache *tcache = &core->tcache;
    sc_cache_offset at = start;
    for (; at < sc_tcache_end(tcache) && at - start < tcache->bytes / SCAN_AHEAD_DIVISOR;
         at = sc_tcache_next(tcache, at)) {
        sc_store16(tcache->memory + at,
                   sc_load16(tcache->memory + at) & ~(uint32_t)SC_HEADER_MARKED);
        SC_COUNT_STEPS(HEADER_UNMARKED, 1);
        sc_stream_pace(&core->stream, HEADER_WORK);
    }
    return at;
}

/* Empties the lookup slots of these partitions, and returns whether any of them is marked. */
static bool forget_entries(struct sc_core *core, struct span evicted)
{
    struct sc_tcache *tcache = &core->tcache;
    uint32_t flags = 0;
    for (sc_cache_offset at = evicted.start; at < evicted.end; at = sc_tcache_next(tcache, at)) {
        SC_COUNT_STEPS(HEADER_EVICTED, 1);
        flags |= sc_load16(tcache->memory + at);
        if (!sc_tcache_is_hole(tcache, at))
            sc_lookup_table_forget(&core->table, tcache->memory, &core->stream,
                                   tcache->memory + at);
    }
    return flags & SC_HEADER_MARKED;
}

static void unlink_span(struct sc_core *core, struct span evicted)
{
    /* SC_SITE_TABLE is never in the span: where there is a table, it lies below the buffers. */
    if (lies_in(core->site, evicted))
        core->site = SC_SITE_NONE;
    if (SC_CORE_TABLES) {
        core->index.has_stale_marks = true;
        core->entered = 0;
        if (lies_in(core->arrived, evicted))
            core->arrived = 0;
    }
    sc_core_note_lost_code(core);
    SC_COUNT_STEPS(EVICTION, 1);
    bool has_marks = forget_entries(core, evicted);
    struct span freed = evicted;
    if (sc_link_records_are_kept(&core->links)) {
        if (has_marks)
            freed.end = unmark_ahead(core, evicted.end);
        unlink_recorded(core, evicted, freed);
        if (!has_marks)
            return;
    }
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
    const uint8_t *end = tcache->memory + own.end - SC_ISA_EXIT_BYTES + 1;
    for (const uint8_t *code = tcache->memory + sc_entries_code_start(tcache, partition);
         code < end && (code = next_jump(code, end)) < end; code += SC_ISA_EXIT_BYTES) {
        sc_cache_offset at = (uint32_t)(code - tcache->memory);
        sc_cache_offset target = jump_target(tcache, at);
        SC_COUNT_STEPS(JUMP_DETACHED, 1);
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
