/* What a scheme has to work with while it plans for one cache size. */
#ifndef SC_SCHEMES_PLAN_CONTEXT_H
#define SC_SCHEMES_PLAN_CONTEXT_H

#include "planner/partition/regions.h"
#include "planner/pins/pins.h"
#include "planner/replay/replay.h"
#include "planner/schemes/choose_lookup.h"

struct sc_plan_context {
    const struct sc_analysis *analysis;
    const struct sc_scheme_name *scheme;
    enum sc_partition_kind kind;
    struct sc_plan *plan; /* whole but for its stages, which the scheme adds */
    uint32_t room;        /* the cache less the lookup and the pins */
    size_t pinned_blocks; /* the first so many of the pins' order */
    uint32_t code_bytes;  /* of the guest that may run */
    struct sc_walkers walkers;
    int status; /* -1 if the scheme cannot plan for this cache, with the reason in `failure` */
    struct sc_failure *failure;
};

/* The least part of a cache that new code may be confined to: atomic sequences stay whole. */
enum {
    SC_LEAST_UNIT_BYTES = 96
};

/* Fails the plan because `parts`, such as "units", would have too few bytes. */
void sc_plan_context_refuse(struct sc_plan_context *context, const char *parts, uint32_t bytes);

/*
 * Gives the plan its lookup and works out the room. `choice` is NULL for a device without tables.
 * Fails if the pins leave too little of the cache. Layouts suit only the lookup that they
 * were cut with.
 */
int sc_plan_context_set_lookup(struct sc_plan_context *context,
                               const struct sc_lookup_choice *choice, struct sc_failure *failure);

static inline bool sc_plan_context_is_trained(const struct sc_plan_context *context)
{
    return context->analysis->training.traces.count > 0;
}

/* A layout with the pins and nothing else: all other code comes as fragments. */
struct sc_layout *sc_plan_context_cut_pins(const struct sc_plan_context *context,
                                           uint32_t max_bytes);

/* A layout of the context's kind. Regions take a middling shape. */
struct sc_layout *sc_plan_context_cut(const struct sc_plan_context *context, uint32_t max_bytes);

/* `fast_paths` may be NULL. */
struct sc_layout *sc_plan_context_cut_regions(const struct sc_plan_context *context,
                                              uint32_t max_bytes, struct sc_region_shape shape,
                                              const struct sc_fast_paths *fast_paths);

/* Replays a stage that never adapts on each trace, and returns `replay->cost`. */
double sc_plan_context_replay(struct sc_plan_context *context, const struct sc_stage *stage,
                              const sc_traces *traces, struct sc_replay *replay);

/* Appends a stage to the plan, which takes it. */
void sc_plan_context_adopt(struct sc_plan_context *context, struct sc_stage stage);

#endif
