/* Turns what a native run reports into a trace. */
#ifndef SC_PROFILE_RECORDER_H
#define SC_PROFILE_RECORDER_H

#include "planner/profile/masked_code.h"
#include "planner/profile/trace.h"
#include "shared/native/native.h"

enum {
    SC_PATH_MOST_ADDRESSES = 14
};

/* Set `paths` and `masks.code`, and zero the rest. */
struct sc_recorder {
    struct sc_paths *paths;
    struct sc_mask_watcher masks;
    struct sc_trace trace;
    uint32_t path[SC_PATH_MOST_ADDRESSES];
    uint32_t length;
    struct sc_index_map interrupted; /* from where a task was interrupted, to `interrupted_runs` */
    sc_numbers interrupted_runs;
};

struct sc_trace_sink sc_recorder_sink(struct sc_recorder *recorder);

/* Frees all but the trace. */
void sc_recorder_close(struct sc_recorder *recorder);

#endif
