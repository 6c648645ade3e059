/* The part of softcache-plan explain that is about the data cache. */
#ifndef SC_TOOL_EXPLAIN_DATA_H
#define SC_TOOL_EXPLAIN_DATA_H

#include "planner/tool/invocation.h"

/* Call it before the run is measured, so that its accesses are logged. */
void sc_explain_data_prepare(struct sc_invocation *invocation);

/*
 * Prints the data cache's parts and the costliest variables, and a better split of the same RAM.
 * `code_s` is the measured run's wait for code under this plan.
 */
void sc_explain_data(struct sc_invocation *invocation, const struct sc_plan *plan,
                     uint32_t cache_bytes, double code_s);

#endif
