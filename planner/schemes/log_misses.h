/* Logs the misses of a stage, from which `auto` learns what to keep and what to send along. */
#ifndef SC_SCHEMES_LOG_MISSES_H
#define SC_SCHEMES_LOG_MISSES_H

#include "planner/plan/miss_log.h"
#include "planner/schemes/plan_context.h"

/* Replays the stage. The caller frees `items`. */
sc_miss_log sc_log_misses(struct sc_plan_context *context, const struct sc_stage *stage,
                          const sc_traces *traces);

#endif
