/* Makes partitions of groups of blocks, with the entries that other partitions will need. */
#ifndef SC_PARTITION_CUTTER_H
#define SC_PARTITION_CUTTER_H

#include "planner/partition/fast_paths.h"
#include "planner/partition/layout.h"

struct sc_cutter {
    struct sc_layout *layout;
    const struct sc_code_map *map;
    const struct sc_heat *heat;
    const struct sc_fast_paths *fast_paths; /* may be NULL */
    bool *must_list;                        /* for each block: it is an entry wherever it goes */
    uint32_t *group_of;                     /* the last group that each block was tried in */
    uint32_t groups;
};

void sc_cutter_open(struct sc_cutter *cutter, struct sc_layout *layout,
                    const struct sc_code_map *map, const struct sc_heat *heat,
                    const struct sc_fast_paths *fast_paths);
void sc_cutter_close(struct sc_cutter *cutter);

/* Whether some partition holds the block already. */
bool sc_cutter_holds(const struct sc_cutter *cutter, uint32_t block);

/* Adds the blocks, in that order, as one partition, or as several if they are too large for one. */
void sc_cutter_add_group(struct sc_cutter *cutter, const uint32_t *blocks, size_t count);

/* Adds the code from `address` to the next transfer, or to `limit` unless 0, split as needed. */
void sc_cutter_add_run(struct sc_cutter *cutter, sc_guest_address address, sc_guest_address limit,
                       uint64_t frequency);

/* Roughly what a block takes in a partition of several. */
uint32_t sc_cutter_estimate(const struct sc_cutter *cutter, uint32_t block);

#endif
