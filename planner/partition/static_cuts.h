/* The kinds of partition that need no profile. Each cuts only code that no partition holds yet. */
#ifndef SC_PARTITION_STATIC_CUTS_H
#define SC_PARTITION_STATIC_CUTS_H

#include "planner/partition/cutter.h"

void sc_cut_blocks(struct sc_cutter *cutter);
void sc_cut_functions(struct sc_cutter *cutter);

/* One function, with an entry wherever a jump might land, so that none of it ever misses. */
void sc_cut_pinned_function(struct sc_cutter *cutter, sc_guest_address start, sc_guest_address end);

/* The fragments that ran in training. */
void sc_cut_trained_fragments(struct sc_cutter *cutter);

/* Makes ahead of time the fragments that would be made on demand, which only saves work later. */
void sc_cut_other_fragments(struct sc_layout *layout, const struct sc_code_map *map);

/* Neighbours in one function that lead to each other, up to about `target_bytes`. */
void sc_cut_neighbours(struct sc_cutter *cutter, uint32_t target_bytes);

#endif
