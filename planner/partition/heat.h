/* How often each block, and each way between two blocks, ran in training. */
#ifndef SC_PARTITION_HEAT_H
#define SC_PARTITION_HEAT_H

#include "planner/discover/code_map.h"

struct sc_heat_edge {
    uint32_t from, to; /* blocks */
    uint64_t count;
};

struct sc_block_heat {
    uint64_t runs;
    uint64_t arrivals;       /* runs that began with a control transfer, as a fragment's do */
    bool is_indirect_target; /* seen to be one */
};

/* With no training, `blocks` is all zeros. */
struct sc_heat {
    struct sc_block_heat *blocks;
    SC_ARRAY(struct sc_heat_edge) edges;
    uint64_t instructions;
    uint32_t run_bytes; /* of the blocks that ran */
};

/* Orders edges by falling count, for sc_sort. Ties go by their ends, so the order is repeatable. */
int sc_compare_heat_edges(const void *left, const void *right);

void sc_heat_free(struct sc_heat *heat);

#endif
