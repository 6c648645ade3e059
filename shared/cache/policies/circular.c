/* Pseudo-circular FIFO (Hazelwood and Smith, Figure 10). A marked partition is never evicted. */
#include "shared/cache/policies/steps.h"
#include "shared/cache/step_counts.h"

/* The pins need no buffer of their own here: they join the circle. */
static bool circular_start(struct sc_manager *manager)
{
    struct sc_tcache *tcache = manager->tcache;
    for (sc_cache_offset at = tcache->bounds[SC_BUFFER_PINNED];
         at < tcache->bounds[SC_BUFFER_FIRST]; at = sc_tcache_next(tcache, at))
        sc_set_mark(tcache, at, !sc_tcache_is_hole(tcache, at));
    tcache->bounds[SC_BUFFER_FIRST] = tcache->bounds[SC_BUFFER_PINNED];
    return true;
}

static int circular_make_room(struct sc_manager *manager, uint32_t bytes)
{
    struct sc_tcache *tcache = manager->tcache;
    sc_cache_offset start = tcache->cursors[SC_BUFFER_FIRST];
    bool has_wrapped = false;
    for (sc_cache_offset end = start; end - start < bytes;) {
        SC_COUNT_STEPS(POLICY_HEADER, 1);
        if (bytes > tcache->bounds[SC_BUFFER_FIRST + 1] - start) {
            if (has_wrapped)
                return SC_ERR_PROTOCOL;
            has_wrapped = true;
            start = end = tcache->bounds[SC_BUFFER_FIRST];
        } else if (sc_is_marked(tcache, end)) {
            start = end = sc_tcache_next(tcache, end);
        } else {
            end = sc_tcache_next(tcache, end);
        }
    }
    tcache->cursors[SC_BUFFER_FIRST] = start;
    return SC_BUFFER_FIRST;
}

const struct sc_policy sc_circular_policy = {.start = circular_start,
                                             .make_room = circular_make_room};
