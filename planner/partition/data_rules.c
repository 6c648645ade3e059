#include "planner/partition/data_rules.h"

#include <stdlib.h>

enum {
    PREDICTIONS_PER_STORE = 3
};

bool sc_constants_hold(const struct sc_constants *constants, sc_guest_address address)
{
    for (uint32_t i = 0; i < constants->count; i++) {
        if (sc_data_range_holds(constants->exact[i], address))
            return true;
    }
    return false;
}

/* A store must not trust a load's prediction, whose block may be clean. */
uint32_t sc_data_plan_prediction(const struct sc_data_plan *plan, bool is_store, uint32_t n)
{
    uint32_t count = plan->layout.prediction_count;
    uint32_t stores = plan->layout.sizes.holds_constants_only ? 0 : count / PREDICTIONS_PER_STORE;
    return is_store && stores ? n % stores : stores + n % (count - stores);
}

struct sc_data_sizes sc_data_plan_sizes(const struct sc_data_plan *plan)
{
    return plan ? plan->layout.sizes : (struct sc_data_sizes){0};
}

const uint8_t *sc_data_plan_constant(const struct sc_data_plan *plan, sc_guest_address address,
                                     uint32_t bytes)
{
    return sc_constants_hold(&plan->constants, address)
               ? sc_program_bytes(plan->program, address, bytes)
               : NULL;
}

struct sc_data_range sc_constants_hull(const struct sc_constants *constants)
{
    struct sc_data_range hull = {0};
    for (uint32_t i = 0; i < constants->count; i++) {
        struct sc_data_range blocks = constants->blocks[i];
        if (!hull.bytes)
            hull = blocks;
        else if (blocks.bytes)
            hull.bytes = blocks.address + blocks.bytes - hull.address;
    }
    return hull;
}

void sc_data_plan_free(struct sc_data_plan *plan)
{
    if (!plan)
        return;
    free(plan->choices.hot_sites.items);
    sc_index_map_free(&plan->prediction_of);
    free(plan);
}
