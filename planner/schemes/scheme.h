/* The table of schemes. A new scheme is one file and one row in scheme.c. */
#ifndef SC_SCHEMES_SCHEME_H
#define SC_SCHEMES_SCHEME_H

#include "planner/schemes/plan_context.h"
#include "shared/cache/data/dcache_layout.h"

/* Adds the stages to `context->plan`, and sets how it adapts; or else sets `context->status`. */
typedef void sc_scheme_planner(struct sc_plan_context *context);

sc_scheme_planner sc_plan_fifo, sc_plan_frequency, sc_plan_density, sc_plan_adaptive, sc_plan_auto;
sc_scheme_planner sc_plan_flush, sc_plan_units, sc_plan_circular, sc_plan_generational;
sc_scheme_planner sc_plan_victim, sc_plan_victim_pin, sc_plan_hcc;

/* Plans for one cache size. The caller frees the plan with sc_plan_free(). */
int sc_scheme_plan(const struct sc_analysis *analysis, const struct sc_scheme_name *scheme,
                   enum sc_partition_kind kind, uint32_t cache_bytes, struct sc_data_sizes data,
                   struct sc_plan **plan, struct sc_failure *failure);

/* One buffer of `buffer_bytes`, with partitions of the context's kind up to `max_bytes`. */
struct sc_stage sc_single_stage(const struct sc_plan_context *context, uint32_t max_bytes,
                                uint32_t buffer_bytes);

/* One FIFO buffer over all the room, with partitions of the context's kind. */
struct sc_stage sc_fifo_stage(const struct sc_plan_context *context);

#endif
