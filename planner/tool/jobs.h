/* Independent pieces of work, spread over the machine's cores. */
#ifndef SC_TOOL_JOBS_H
#define SC_TOOL_JOBS_H

#include <stddef.h>

#include "shared/base/failure.h"
#include "shared/cli/progress.h"

struct sc_jobs {
    const char *activity; /* for the progress line */
    size_t count;
    int (*run)(void *context, size_t index, struct sc_failure *failure);
    void *context;
};

/* Starts the jobs in order, and no more after one fails. The failure is that of the first such. */
int sc_jobs_run(const struct sc_jobs *jobs, struct sc_progress *progress,
                struct sc_failure *failure);

#endif
