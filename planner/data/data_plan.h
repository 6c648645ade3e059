/* Makes the data plan for one size of data cache. */
#ifndef SC_DATA_DATA_PLAN_H
#define SC_DATA_DATA_PLAN_H

#include "planner/partition/data_rules.h"

/* A plan with no choices made. NULL if the sizes are not valid. */
struct sc_data_plan *sc_data_plan_new(const struct sc_program *program, struct sc_data_sizes sizes);

/* Appends a hot site, and gives it a prediction. */
void sc_data_plan_add_site(struct sc_data_plan *plan, uint32_t site);

/* An order of struct sc_data_range, for sc_sort(). */
int sc_data_ranges_by_falling_size(const void *left, const void *right);

#endif
