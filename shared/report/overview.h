/* A few counters over a whole run, in constant memory, for the JSON report and the charts. When
 * the run outgrows the bins, they double in width. So they depend on the run's length only, and
 * the overviews of shards merge into exactly that of the whole run. */
#ifndef SC_REPORT_OVERVIEW_H
#define SC_REPORT_OVERVIEW_H

#include "shared/measure/counters.h"

enum sc_overview_series {
    SC_OVERVIEW_MISSES,
    SC_OVERVIEW_DATA_MISSES,
    SC_OVERVIEW_EVICTIONS,
    SC_OVERVIEW_CODE_BYTES,
    SC_OVERVIEW_DATA_BYTES,
    SC_OVERVIEW_UP_BYTES,
    SC_OVERVIEW_SERIES_COUNT
};

enum {
    SC_OVERVIEW_BINS = 256,
    SC_OVERVIEW_MOST_DOUBLINGS = 36
};

/* The counter behind each series. */
extern const enum sc_counter sc_overview_counter[SC_OVERVIEW_SERIES_COUNT];

/* All zeros is empty. */
struct sc_overview {
    unsigned doublings;
    size_t bin_count;
    uint64_t bins[SC_OVERVIEW_SERIES_COUNT][SC_OVERVIEW_BINS];
};

/* The interval that a moment is in. One on a boundary belongs to the interval that it ends. */
static inline uint64_t sc_interval_of(uint64_t ns, uint64_t interval_ns)
{
    return ns ? (ns - 1) / interval_ns : 0;
}

/* The width of a bin: a second times a power of two. */
uint64_t sc_overview_bin_ns(const struct sc_overview *overview);
/* Books the difference between two states of a device at the later one's time. */
void sc_overview_add(struct sc_overview *overview, const struct sc_counters *now,
                     const struct sc_counters *before);
/* Adds another overview. */
void sc_overview_merge(struct sc_overview *overview, const struct sc_overview *other);

#endif
