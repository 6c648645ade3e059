/* The part of softcache-plan explain that is about the data cache. */
#ifndef SC_TOOL_EXPLAIN_DATA_H
#define SC_TOOL_EXPLAIN_DATA_H

#include "planner/tool/invocation.h"

struct sc_variable_cost {
    const char *name; /* borrowed from the program */
    uint32_t bytes;   /* 0 if it has no symbol */
    double requests, wait_s;
};

struct sc_ram_split {
    uint32_t cache_bytes;
    struct sc_data_sizes data;
    double code_s, data_s;
};

/* The run's figures are estimates. Free `variables.items`. */
struct sc_data_explanation {
    uint32_t block_bytes, blocks, pinned_blocks, scache_blocks;
    double misses, write_backs, wait_s;
    SC_ARRAY(struct sc_variable_cost) variables; /* costliest first */
    struct sc_ram_split given, proposed;
};

/* Call it before the run is measured, so that its accesses are logged. */
void sc_explain_data_prepare(struct sc_invocation *invocation);

/*
 * Finds the data cache's parts and the costliest variables, and a better split of the same RAM.
 * `code_s` is the measured run's wait for code under this plan.
 */
struct sc_data_explanation sc_explain_data(struct sc_invocation *invocation,
                                           const struct sc_plan *plan, uint32_t cache_bytes,
                                           double code_s);

#endif
