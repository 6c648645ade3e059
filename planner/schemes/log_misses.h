/* The misses of a stage in order, from which `auto` learns what to keep and what to send along. */
#ifndef SC_SCHEMES_LOG_MISSES_H
#define SC_SCHEMES_LOG_MISSES_H

#include "planner/schemes/plan_context.h"

/* No instruction is at an odd address. These mark the start of a run, and code sent unasked. */
enum {
    SC_LOG_START = 1,
    SC_LOG_UNASKED = 3
};

struct sc_logged_miss {
    uint32_t address;
    uint32_t partition; /* SC_NONE for a start, and for a partition made on demand */
    float weight;
    bool is_repeat;
};

typedef SC_ARRAY(struct sc_logged_miss) sc_miss_log;

/* Replays the stage. The caller frees `items`. */
sc_miss_log sc_log_misses(struct sc_plan_context *context, const struct sc_stage *stage,
                          const sc_traces *traces);

#endif
