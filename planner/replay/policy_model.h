/*
 * A device's tcache under a policy, for replay. Unlike the mirror it holds real headers and code,
 * because a policy may search, move and pack them. It links nothing, so nothing needs undoing.
 */
#ifndef SC_REPLAY_POLICY_MODEL_H
#define SC_REPLAY_POLICY_MODEL_H

#include "planner/plan/plan.h"
#include "planner/replay/walker.h"
#include "planner/respond/delivery.h"
#include "shared/measure/counters.h"

struct sc_policy_model {
    struct sc_tcache tcache; /* first, so that its callbacks can find the model */
    struct sc_manager manager;
    struct sc_walker *walker;
    struct sc_counters *counters; /* gets evictions and the policy's own counts */
    sc_numbers cache_offsets;     /* by partition id; SC_NONE if it cannot run as it is */
};

/* A device that has read the plan's welcome. `walker` is that of the plan's one layout. */
struct sc_policy_model *sc_policy_model_new(const struct sc_plan *plan, struct sc_walker *walker,
                                            struct sc_counters *counters);
void sc_policy_model_free(struct sc_policy_model *model);

/* Places the partitions of a reply. Returns false where a device would refuse them. */
bool sc_policy_model_receive(struct sc_policy_model *model, const struct sc_delivery *delivery);

/* Does what a trap does before it asks the server. Returns whether the partition can now run. */
bool sc_policy_model_recall(struct sc_policy_model *model, uint32_t id);

static inline bool sc_policy_model_can_run(const struct sc_policy_model *model, uint32_t id)
{
    return id < model->cache_offsets.count && model->cache_offsets.items[id] != SC_NONE;
}

/* Whether a partition that can run lies in the second level. */
static inline bool sc_policy_model_is_slow(const struct sc_policy_model *model, uint32_t id)
{
    return model->cache_offsets.items[id] >= model->tcache.bounds[SC_BUFFER_L2];
}

#endif
