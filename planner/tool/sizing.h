/* Finds the smallest cache at which a program stops paging. */
#ifndef SC_TOOL_SIZING_H
#define SC_TOOL_SIZING_H

#include "planner/tool/invocation.h"

/* A program pages when it misses on more than one partition in this many a second time. */
enum {
    SC_PAGING_MISS_RATIO = 20
};

struct sc_sizing {
    uint32_t cache_bytes; /* 0 if it pages even at the largest cache */
    struct sc_counters counters;
};

/* Searches by planning and replaying the measured run, to within a sixteenth of the size. */
struct sc_sizing sc_find_resting_size(struct sc_invocation *invocation);

#endif
