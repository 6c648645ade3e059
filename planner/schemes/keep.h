/* Chooses the partitions that `auto` keeps in a sub-buffer of their own, safe from the FIFO. */
#ifndef SC_SCHEMES_KEEP_H
#define SC_SCHEMES_KEEP_H

#include "planner/schemes/log_misses.h"

enum sc_keeping {
    SC_KEEP_ALWAYS,   /* one set, which is sent at start-up and never evicted */
    SC_KEEP_BY_PHASE, /* sets that are not used at the same time take turns */
};

/*
 * A stage that gives up to `bytes` to the partitions whose misses cost most for their size, and
 * the rest of the room to a FIFO buffer.
 */
struct sc_stage sc_keeping_stage(struct sc_plan_context *context, struct sc_layout *layout,
                                 uint32_t bytes, enum sc_keeping keeping, const sc_traces *traces);

#endif
