/* What the measured run costs under one plan. */
#ifndef SC_TOOL_PLAN_OUTCOME_H
#define SC_TOOL_PLAN_OUTCOME_H

#include "planner/tool/invocation.h"

struct sc_plan_outcome {
    uint32_t cache_bytes;
    struct sc_counters counters;
    double slowdown;        /* of the whole run */
    double steady_slowdown; /* as steady_state.h has it */
    bool pages;
    bool is_cut_short; /* it pages, and the figures are those of a part of the run */
};

/* All zeros replays the whole run, unwatched. */
struct sc_plan_outcome_options {
    uint64_t most_paging_misses; /* past these, stop as soon as it pages; 0: never */
    void (*observe)(void *context, const struct sc_replayed_miss *miss);
    void *context;
};

struct sc_plan_outcome sc_plan_outcome_of(const struct sc_invocation *invocation,
                                          const struct sc_plan *plan, uint32_t cache_bytes,
                                          struct sc_plan_outcome_options options);

#endif
