/* Where a run's loads and stores went: all of them for a while, and samples after that. */
#ifndef SC_PROFILE_ACCESS_LOG_H
#define SC_PROFILE_ACCESS_LOG_H

#include "planner/discover/isa_ops.h"

struct sc_native;

/* All zeros takes only samples. Free `accesses.items`. */
struct sc_access_log {
    uint64_t whole_instructions; /* so many of each run's first instructions are all logged */
    SC_ARRAY(struct sc_logged_access) accesses;
    size_t whole_count; /* the accesses of those, if there was one run */
};

/* As sc_native_run(), but it may run a few instructions more. */
bool sc_access_log_run(struct sc_access_log *log, struct sc_native *native, uint64_t slice);

#endif
