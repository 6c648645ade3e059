/* The misses of one stage in order, from a replay or from a fleet. */
#ifndef SC_PLAN_MISS_LOG_H
#define SC_PLAN_MISS_LOG_H

#include <stdbool.h>
#include <stdint.h>

#include "shared/base/alloc.h"

/* No instruction is at an odd address. These mark the start of a run, and code sent unasked. */
enum {
    SC_LOG_START = 1,
    SC_LOG_UNASKED = 3
};

struct sc_logged_miss {
    uint32_t guest_address;
    uint32_t partition; /* SC_NONE for a start, and for a partition made on demand */
    float weight;
    bool is_repeat;
};

typedef SC_ARRAY(struct sc_logged_miss) sc_miss_log;

#endif
