/* Makes a data plan's choices, from the code and from training. */
#ifndef SC_DATA_SURVEY_H
#define SC_DATA_SURVEY_H

#include "planner/data/data_plan.h"
#include "planner/profile/analysis.h"

/* Chooses the global pointer, the pins and the hot sites of a new plan, beside a tcache of
 * `cache_bytes`. */
void sc_data_survey(struct sc_data_plan *plan, const struct sc_analysis *analysis,
                    uint32_t cache_bytes);

#endif
