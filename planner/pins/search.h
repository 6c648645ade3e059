/* The searches that sc_pins_find() makes. */
#ifndef SC_PINS_SEARCH_H
#define SC_PINS_SEARCH_H

#include "planner/pins/pins.h"

struct sc_pin_search {
    const struct sc_analysis *analysis;
    struct sc_pins *pins;
    /* The edges of indirect transfers in training, by source and then by falling count. */
    SC_ARRAY(struct sc_heat_edge) edges;
    uint32_t *first_edge; /* for each block, and one more */
};

/* Appends a block to the order, unless it is there. */
void sc_pin_search_list(struct sc_pin_search *search, uint32_t block);

/* Lists all that the functions of --pin-tree can run, and warns of what it cannot follow. */
void sc_pin_search_trees(struct sc_pin_search *search);

/* Lists the tiers after the trees. */
void sc_pin_search_masked(struct sc_pin_search *search);

#endif
