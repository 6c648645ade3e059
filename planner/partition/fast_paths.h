/*
 * Where to spend spare room on cheaper calls, returns and jump tables. A call may get its own copy
 * of a small callee, whose return is then free. A jump into a shared epilogue may get a copy too,
 * whose return has few targets. Any indirect transfer may test its likely targets first.
 */
#ifndef SC_PARTITION_FAST_PATHS_H
#define SC_PARTITION_FAST_PATHS_H

#include "planner/partition/heat.h"
#include "planner/partition/partition.h"

struct sc_block_fast_paths {
    uint32_t first_guess, guess_count; /* for its indirect transfer, or a jump's copied return */
    sc_numbers copies;                 /* blocks to copy after it */
    uint32_t bytes;                    /* roughly what they add */
};

struct sc_fast_paths {
    struct sc_block_fast_paths *blocks;
    size_t block_count;
    double byte_price;
    SC_ARRAY(struct sc_guess) guesses;
};

/*
 * Copies go to the calls that gain most for their size, until they take about `copy_bytes`. Each
 * byte of a fast path must save `byte_price` instructions of the training. With a price of 0 room
 * is free, and even returns that training never made get their few targets tested.
 */
void sc_fast_paths_choose(struct sc_fast_paths *fast_paths, const struct sc_code_map *map,
                          const struct sc_heat *heat, uint32_t copy_bytes, double byte_price);
void sc_fast_paths_free(struct sc_fast_paths *fast_paths);

/* The second half of the choice, once the copies are known. */
void sc_fast_paths_choose_targets(struct sc_fast_paths *fast_paths, const struct sc_code_map *map,
                                  const struct sc_heat *heat);

bool sc_fast_paths_has_copy(const struct sc_fast_paths *fast_paths, uint32_t from, uint32_t block);

/* Whether the indirect transfer of a block gets to `target` with no lookup. */
bool sc_fast_paths_cover(const struct sc_fast_paths *fast_paths, const struct sc_code_map *map,
                         uint32_t from, sc_guest_address target);

/* A fast path must save one in this many of the training's instructions. */
enum {
    SC_FAST_PATH_LEAST_SAVING = 20000
};

#endif
