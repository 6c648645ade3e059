/* Searches the blocks of a function, stepping over the calls that it makes. */
#ifndef SC_PARTITION_CALLEES_H
#define SC_PARTITION_CALLEES_H

#include "planner/partition/heat.h"

struct sc_callee_search {
    const struct sc_code_map *map;
    const struct sc_heat *heat;
    sc_numbers found;  /* by the latest search, the entry first */
    uint32_t *visited; /* by which search, for each block */
    uint32_t searches;
};

void sc_callee_search_open(struct sc_callee_search *search, const struct sc_code_map *map,
                           const struct sc_heat *heat);
void sc_callee_search_close(struct sc_callee_search *search);

/* Finds the blocks that `entry` leads to through blocks that ran at least `least_runs` times. */
void sc_callee_search_run(struct sc_callee_search *search, uint32_t entry, uint64_t least_runs);

#endif
