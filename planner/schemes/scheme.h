/* Runs a scheme: a file in this folder, with a row in shared/cli/scheme_table.h. */
#ifndef SC_SCHEMES_SCHEME_H
#define SC_SCHEMES_SCHEME_H

#include "planner/plan/plan_key.h"
#include "planner/schemes/plan_context.h"

/*
 * Adds the stages to `context->plan`, which has its row's adaptation, policy and variant already;
 * or else sets `context->status`.
 */
typedef void sc_scheme_planner(struct sc_plan_context *context);

#define SC_DECLARE_PLANNER(function, ...) sc_scheme_planner function;
SC_SCHEME_ROWS(SC_DECLARE_PLANNER)

/*
 * Plans for one cache size. It takes `data`, which is NULL for a device with no data cache. The
 * caller frees the plan with sc_plan_free().
 */
int sc_scheme_plan(const struct sc_analysis *analysis, const struct sc_scheme_name *scheme,
                   enum sc_partition_kind kind, struct sc_plan_key device,
                   struct sc_data_plan *data, struct sc_plan **plan, struct sc_failure *failure);

/*
 * How many blocks of the pins' order a plan for a device with tables would pin, unless its scheme
 * needs the room. It changes the offsets in `data`, which may be NULL.
 */
size_t sc_scheme_pinned_blocks(const struct sc_analysis *analysis,
                               const struct sc_scheme_name *scheme, uint32_t cache_bytes,
                               struct sc_data_plan *data);

/* One buffer of `buffer_bytes`, with partitions of the context's kind up to `max_bytes`. */
struct sc_stage sc_single_stage(const struct sc_plan_context *context, uint32_t max_bytes,
                                uint32_t buffer_bytes);

/* One FIFO buffer over all the room, with partitions of the context's kind. */
struct sc_stage sc_fifo_stage(const struct sc_plan_context *context);

#endif
