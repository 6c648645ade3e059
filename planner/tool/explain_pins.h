/* What a plan pins for the guest's interrupts and for --pin-tree, and what could still miss. */
#ifndef SC_TOOL_EXPLAIN_PINS_H
#define SC_TOOL_EXPLAIN_PINS_H

#include <jansson.h>
#include <stdio.h>

#include "planner/api/planner_state.h"
#include "planner/tool/function_costs.h"

struct sc_explained_tier {
    uint32_t bytes;                      /* that all of it adds to the pins */
    uint32_t code_bytes, unpinned_bytes; /* of the guest's code */
    uint32_t least_cache_bytes;          /* that pins all of it; 0 if none does */
};

enum sc_masked_level {
    SC_LEVEL_HANDLERS,
    SC_LEVEL_SECTIONS,
    SC_LEVELS
};

/* A call or jump that may lead to code which is not pinned. */
struct sc_indirect_site {
    sc_guest_address address;
    bool is_call, ran_in_training;
};

typedef SC_ARRAY(struct sc_indirect_site) sc_indirect_sites;

struct sc_possible_misses {
    struct sc_function_costs trained, untrained; /* unpinned bytes, by whether they ran there */
    sc_indirect_sites indirect;
};

struct sc_pins_explanation {
    const struct sc_program *program;
    bool has_trees, has_masked_code;
    struct sc_explained_tier tiers[SC_PIN_TIERS];
    struct sc_possible_misses levels[SC_LEVELS];
    sc_indirect_sites tree_indirect;
};

/*
 * `planner` has the training to judge by; the plan may be another's. A plan with a data cache is
 * fit only for freeing afterwards.
 */
struct sc_pins_explanation sc_explain_pins(const struct sc_planner *planner, struct sc_plan *plan);
void sc_pins_explanation_free(struct sc_pins_explanation *explanation);

/* Whether the plan pins all that ran at interrupt level and in critical sections. */
bool sc_plan_pins_masked_code(const struct sc_planner *planner, const struct sc_plan *plan);

void sc_pins_explanation_write_text(const struct sc_pins_explanation *explanation, FILE *out);
json_t *sc_pins_explanation_json(const struct sc_pins_explanation *explanation);

#endif
