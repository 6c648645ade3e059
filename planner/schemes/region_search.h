/* For `auto`: searches region shapes, what to keep and what to send along, for the least time. */
#ifndef SC_SCHEMES_REGION_SEARCH_H
#define SC_SCHEMES_REGION_SEARCH_H

#include "planner/schemes/plan_context.h"

/* The best stage for the context's lookup and room. `fast_paths` may be NULL. */
struct sc_stage sc_search_stage(struct sc_plan_context *context,
                                const struct sc_fast_paths *fast_paths);

/* One FIFO over all the room, with no companions. */
struct sc_stage sc_plain_stage(const struct sc_plan_context *context, struct sc_layout *layout);

/* Appends such a stage to the plan, with the companions that suit it. */
void sc_adopt_plain_stage(struct sc_plan_context *context, struct sc_layout *layout);

/* Small regions, which assume least about a run that is unlike the training. */
struct sc_layout *sc_cut_cautious_regions(struct sc_plan_context *context);

/* The size to aim for in regions of code that training never ran. */
uint32_t sc_cold_target_bytes(const struct sc_plan_context *context);

#endif
