/*
 * Generational caches (Hazelwood and Smith, Figure 14), with promotion on the first hit. A move
 * undoes every link to a partition, so its first use on probation traps, and needs no counter.
 */
#include "shared/cache/entries.h"
#include "shared/cache/policies/steps.h"
#include "shared/cache/step_counts.h"

enum {
    NURSERY = SC_BUFFER_FIRST,
    PROBATION,
    PERSISTENT
};

static int generational_make_room(struct sc_manager *manager, uint32_t bytes)
{
    struct sc_tcache *tcache = manager->tcache;
    if (bytes > sc_buffer_bytes(tcache, NURSERY))
        return SC_ERR_PROTOCOL;
    sc_cache_offset start = sc_tcache_next_place(tcache, NURSERY, bytes);
    for (sc_cache_offset at = start; at < start + bytes; at = sc_tcache_next(tcache, at)) {
        SC_COUNT_STEPS(POLICY_HEADER, 1);
        /* One that is too large to go all the way stays, and is evicted. */
        uint32_t size = sc_bytes_at(tcache, at);
        if (!sc_tcache_is_hole(tcache, at) && size <= sc_buffer_bytes(tcache, PROBATION) &&
            size <= sc_buffer_bytes(tcache, PERSISTENT))
            sc_move(manager, at, PROBATION);
    }
    return NURSERY;
}

static void generational_recall(struct sc_manager *manager, sc_guest_address guest_address)
{
    struct sc_tcache *tcache = manager->tcache;
    sc_cache_offset code = sc_entries_find(tcache, guest_address);
    if (code >= tcache->bounds[PROBATION] && code < tcache->bounds[PERSISTENT])
        sc_move(manager, sc_tcache_holder(tcache, code), PERSISTENT);
}

/* With no nursery, the offset 0 that means "not found" could lie on probation. */
static bool generational_start(struct sc_manager *manager)
{
    return sc_buffer_bytes(manager->tcache, NURSERY) > 0;
}

const struct sc_policy sc_generational_policy = {
    .start = generational_start,
    .make_room = generational_make_room,
    .recall = generational_recall,
    .waiting_buffer = PROBATION,
};
