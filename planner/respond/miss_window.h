/* Figure 5 of Zhou, Childers and Soffa: promotes the partitions that fill a window of misses. */
#ifndef SC_RESPOND_MISS_WINDOW_H
#define SC_RESPOND_MISS_WINDOW_H

#include <stdbool.h>

#include "shared/base/index_map.h"

/* Set the first two fields, and leave the rest zero. */
struct sc_miss_window {
    uint32_t size, threshold;
    sc_numbers misses;
    sc_numbers registered; /* in order */
};

/* Notes a miss. A full window replaces the registration list, and starts again. */
void sc_miss_window_note(struct sc_miss_window *window, uint32_t partition_address);

bool sc_miss_window_promotes(const struct sc_miss_window *window, uint32_t partition_address);

void sc_miss_window_free(struct sc_miss_window *window);

#endif
