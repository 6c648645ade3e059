/*
 * Victim compression and pinning (Baiocchi, Childers, Davidson, Hiser and Misurda, sections 4.2.1
 * and 4.3). A marked partition is pinned.
 *
 *   | code, oldest first -> | free | packed victims | packing table |
 *                                  ^ the buffer's end
 */
#include "shared/cache/codec/packing.h"
#include "shared/cache/entries.h"
#include "shared/cache/policies/steps.h"
#include "shared/cache/policies/victim_store.h"
#include "shared/cache/step_counts.h"

enum {
    EXECUTABLE = SC_BUFFER_FIRST
};

static bool victim_start(struct sc_manager *manager)
{
    const struct sc_tcache *tcache = manager->tcache;
    sc_cache_offset end = sc_tcache_end(tcache);
    manager->victims.start = manager->victims.end = end;
    return manager->settings.variant <= SC_VICTIM_PINNING &&
           tcache->bounds[EXECUTABLE + 1] == end &&
           sc_packing_table_is_sound(tcache->memory + end, manager->table_bytes);
}

static uint32_t free_bytes(const struct sc_tcache *tcache)
{
    return sc_tcache_end(tcache) - tcache->cursors[EXECUTABLE];
}

/* The victims now start at `start`, and the buffer takes what lies below. */
static void set_boundary(struct sc_manager *manager, sc_cache_offset start)
{
    struct sc_tcache *tcache = manager->tcache;
    manager->victims.start = start;
    sc_set_last_buffer(tcache, EXECUTABLE, tcache->cursors[EXECUTABLE], start & ~1u);
}

/* Releases the oldest pins until the rest are under half of the code, and take `most` at most. */
static void release_pins(struct sc_tcache *tcache, struct sc_span code, uint32_t most)
{
    uint32_t pinned = 0;
    for (sc_cache_offset at = code.start; at < code.end; at = sc_tcache_next(tcache, at)) {
        SC_COUNT_STEPS(POLICY_HEADER, 1);
        pinned += sc_is_marked(tcache, at) ? sc_bytes_at(tcache, at) : 0;
    }
    for (sc_cache_offset at = code.start;
         pinned && (2 * pinned >= code.end - code.start || pinned > most);
         at = sc_tcache_next(tcache, at)) {
        pinned -= sc_is_marked(tcache, at) ? sc_bytes_at(tcache, at) : 0;
        sc_set_mark(tcache, at, false);
    }
}

/* The end of the partitions from `start` on that are all pinned, or all not. */
static sc_cache_offset end_of_like(const struct sc_tcache *tcache, sc_cache_offset start,
                                   sc_cache_offset end)
{
    sc_cache_offset at = start;
    while (at < end && sc_is_marked(tcache, at) == sc_is_marked(tcache, start))
        at = sc_tcache_next(tcache, at);
    return at;
}

static void reverse(uint8_t *first, uint8_t *end)
{
    while (end - first > 1) {
        uint8_t byte = *first;
        *first++ = *--end;
        *end = byte;
    }
}

/* Swaps the bytes before `middle` with those after it, with no memory to spare. */
static void rotate(uint8_t *memory, sc_cache_offset start, sc_cache_offset middle,
                   sc_cache_offset end)
{
    SC_COUNT_STEPS(ROTATED_BYTE, end - start);
    reverse(memory + start, memory + middle);
    reverse(memory + middle, memory + end);
    reverse(memory + start, memory + end);
}

/* Packs the code in place and returns where the records lie. The pins gather below them. */
static struct sc_span pack_all_but_pins(struct sc_manager *manager, struct sc_span code)
{
    struct sc_tcache *tcache = manager->tcache;
    struct sc_span records = {code.start, code.start};
    sc_guest_address previous = sc_tcache_guest_address(tcache, code.start);
    manager->victims.first_address = previous;
    for (sc_cache_offset at = code.start, next; at < code.end; at = next) {
        if (!sc_is_marked(tcache, at)) {
            next = sc_tcache_next(tcache, at);
            records.end = sc_victim_write(manager, at, records.end, &previous);
            continue;
        }
        next = end_of_like(tcache, at, code.end);
        rotate(tcache->memory, records.start, at, next);
        records.start += next - at;
        records.end += next - at;
    }
    return records;
}

static void flush_into_victims(struct sc_manager *manager, uint32_t wanted_bytes)
{
    struct sc_tcache *tcache = manager->tcache;
    struct sc_span code = {tcache->bounds[EXECUTABLE], tcache->cursors[EXECUTABLE]};
    release_pins(tcache, code, manager->victims.end - code.start - wanted_bytes);
    sc_cache_offset unmoved_end =
        sc_is_marked(tcache, code.start) ? end_of_like(tcache, code.start, code.end) : code.start;
    manager->detach(tcache, unmoved_end, code.end);
    for (sc_cache_offset at = unmoved_end, next; at < code.end; at = next) {
        next = end_of_like(tcache, at, code.end);
        if (!sc_is_marked(tcache, at))
            tcache->evicting(tcache, at, next);
    }
    manager->report(tcache, SC_POLICY_FLUSHED, 0);

    struct sc_span records = pack_all_but_pins(manager, (struct sc_span){unmoved_end, code.end});
    rotate(tcache->memory, records.start, records.end, manager->victims.end);
    tcache->cursors[EXECUTABLE] = records.start;
    set_boundary(manager, manager->victims.end - (records.end - records.start));
    for (sc_cache_offset at = unmoved_end; at < records.start; at = sc_tcache_next(tcache, at))
        manager->report(tcache, SC_POLICY_MOVED, at);
}

static int victim_make_room(struct sc_manager *manager, uint32_t bytes)
{
    struct sc_tcache *tcache = manager->tcache;
    sc_cache_offset end = manager->victims.end;
    if (bytes > end - tcache->bounds[EXECUTABLE])
        return SC_ERR_PROTOCOL;
    if (bytes > end - tcache->cursors[EXECUTABLE]) {
        set_boundary(manager, end);
        flush_into_victims(manager, bytes);
    }
    if (bytes > free_bytes(tcache))
        set_boundary(manager, end);
    return EXECUTABLE;
}

/* A victim that would reach the others is left to the miss, which purges them all. */
static void victim_recall(struct sc_manager *manager, sc_guest_address guest_address)
{
    struct sc_tcache *tcache = manager->tcache;
    struct sc_victim victim;
    if (!sc_victim_find(manager, guest_address, &victim) || victim.bytes > free_bytes(tcache) ||
        sc_entries_find(tcache, guest_address))
        return;
    uint32_t blueprint = EXECUTABLE | (victim.entries_bytes ? SC_BLUEPRINT_LISTED : 0);
    sc_cache_offset partition =
        (uint32_t)sc_tcache_place(tcache, blueprint, victim.guest_address, victim.bytes);
    sc_victim_read(manager, &victim, partition);
    sc_set_mark(tcache, partition, manager->settings.variant == SC_VICTIM_PINNING);
    manager->report(tcache, SC_POLICY_RESTORED, partition);
}

const struct sc_policy sc_victim_policy = {
    .start = victim_start,
    .make_room = victim_make_room,
    .recall = victim_recall,
};
