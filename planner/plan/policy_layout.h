/* A device's tcache as the welcome of a plan with a policy lays it out. */
#ifndef SC_PLAN_POLICY_LAYOUT_H
#define SC_PLAN_POLICY_LAYOUT_H

#include "planner/plan/plan.h"

/*
 * Does all of a welcome but the pins and the start of the policy. The caller sets the callbacks of
 * the manager and of its tcache first, and frees the tcache's `memory`.
 */
void sc_policy_lay_out(struct sc_manager *manager, const struct sc_plan *plan);

/* Whether a device would accept the plan's policy. Its first stage's buffers must fit the cache. */
bool sc_policy_would_start(const struct sc_plan *plan);

#endif
