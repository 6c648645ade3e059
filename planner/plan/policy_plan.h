/* The part of a plan that has the device run one of shared/cache/policies. */
#ifndef SC_PLAN_POLICY_PLAN_H
#define SC_PLAN_POLICY_PLAN_H

#include "shared/base/bytes.h"
#include "shared/base/index_map.h"
#include "shared/cache/policies/policy.h"

/* All zeros is FIFO in each sub-buffer. */
struct sc_policy_plan {
    struct sc_policy_settings settings;
    sc_bytes packing_table;
};

static inline bool sc_has_policy(const struct sc_policy_plan *policy)
{
    return policy->settings.kind != SC_POLICY_NONE;
}

/* Whether a partition that fits the first sub-buffer also fits the units and the second level. */
bool sc_policy_plan_holds(const struct sc_policy_plan *policy, uint32_t bytes);

/*
 * The translation history of Baiocchi and Childers, which one connection keeps while the second
 * level may grow. Notes a partition, and returns the blueprint's mark if it was sent before.
 */
uint8_t sc_policy_plan_mark(const struct sc_policy_plan *policy, struct sc_index_map *history,
                            uint32_t guest_address);

#endif
