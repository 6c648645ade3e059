/* Finds the smallest cache at which a program stops paging and runs near native speed. */
#ifndef SC_TOOL_SIZING_H
#define SC_TOOL_SIZING_H

#include "planner/tool/plan_outcome.h"

enum {
    SC_SIZING_MOST_SMALLER = 5
};

struct sc_sizing {
    struct sc_plan_outcome recommended; /* its size is 0 if it pages even at the largest cache */
    /* If it is not near native speed, it is near this: the best of the sizes that were tried. */
    bool is_near_native;
    double best_steady_slowdown;
    struct sc_plan_outcome smaller[SC_SIZING_MOST_SMALLER]; /* by falling size */
    size_t smaller_count;
};

/* Searches the sizes that a server plans for, by planning and replaying the measured run. */
struct sc_sizing sc_find_cache_size(struct sc_invocation *invocation);

#endif
