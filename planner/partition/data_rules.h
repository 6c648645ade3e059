/*
 * How a guest's loads and stores are rewritten for one size of data cache. Translation obeys these
 * rules; planner/data makes them.
 */
#ifndef SC_PARTITION_DATA_RULES_H
#define SC_PARTITION_DATA_RULES_H

#include "shared/base/index_map.h"
#include "shared/cache/data/dcache_layout.h"
#include "shared/elf/program.h"

/* The file bytes that the guest cannot write: the largest ranges, by address. */
struct sc_constants {
    struct sc_data_range exact[SC_MOST_CONSTANT_RANGES];
    struct sc_data_range blocks[SC_MOST_CONSTANT_RANGES]; /* cached if only constants are */
    uint32_t count;
};

/* A site is the guest address of a load or store. In a list its low bit may carry this. */
enum {
    SC_SITE_READS_CONSTANTS = 1
};

/* What the planner chooses, and a plan file keeps. All else follows from the program. */
struct sc_data_choices {
    bool global_pointer_is_fixed; /* the guest gives its global pointer one value, before it uses it
                                   */
    sc_guest_address global_pointer;
    struct sc_data_range pins;
    sc_numbers hot_sites; /* the hottest first; each tests a prediction of its own in line */
    bool inlines_all;     /* the other sites test one too, as the tcache has room */
};

struct sc_data_plan {
    const struct sc_program *program;
    struct sc_dcache_layout layout;
    struct sc_constants constants;
    struct sc_data_choices choices;
    struct sc_index_map prediction_of; /* by hot site, with its low bit */
    uint32_t hot_counts[2];            /* loads and stores among them */
    sc_cache_offset load_routine_offset, store_routine_offset;
};

/* The `n`th prediction, modulo their number, of those for stores or of those for loads. */
uint32_t sc_data_plan_prediction(const struct sc_data_plan *plan, bool is_store, uint32_t n);

/* The sizes that the plan is for; zeros if `plan` is NULL. */
struct sc_data_sizes sc_data_plan_sizes(const struct sc_data_plan *plan);

/* The bytes at `address` if all are constants, else NULL. */
const uint8_t *sc_data_plan_constant(const struct sc_data_plan *plan, sc_guest_address address,
                                     uint32_t bytes);

bool sc_constants_hold(const struct sc_constants *constants, sc_guest_address address);

/* From the first cached block of constants to the last. */
struct sc_data_range sc_constants_hull(const struct sc_constants *constants);

/* `plan` may be NULL. */
void sc_data_plan_free(struct sc_data_plan *plan);

#endif
