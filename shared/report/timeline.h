/* Counters over virtual time, summed over all devices. Sums do not depend on the order of the
 * samples, so each thread or shard can keep its own timeline and merge it later. */
#ifndef SC_REPORT_TIMELINE_H
#define SC_REPORT_TIMELINE_H

#include <stdio.h>

#include "shared/base/alloc.h"
#include "shared/measure/counters.h"
#include "shared/report/overview.h"
#include "shared/report/timeline_rows.h"

/* All zeros is empty, and keeps the overview only. */
struct sc_timeline {
    uint64_t interval_ns; /* set it before the first sample to keep rows for --timeline */
    uint64_t end_ns;
    struct sc_overview overview;
    struct sc_timeline_rows rows;
};

/* Books what one device has done since `*booked`, which starts as zeros, and updates that.
 * `now->time_ns` is the device's clock. Sleep is taken to have come first, and the rest to have
 * happened just now. So call it after each exchange, before each sleep, at the end of the run,
 * and about once an interval while the guest computes. A maximum is booked as it is given, so it
 * should be the largest since `*booked`, if that is known. */
void sc_timeline_sample(struct sc_timeline *timeline, const struct sc_counters *now,
                        struct sc_counters *booked);
/* Adds another timeline with the same interval. */
void sc_timeline_merge(struct sc_timeline *timeline, const struct sc_timeline *other);
/* One line for each interval. Past a million intervals, a line stands for each quiet stretch. */
void sc_timeline_write_csv(const struct sc_timeline *timeline, FILE *out);
/* Frees the rows. */
void sc_timeline_free(struct sc_timeline *timeline);

#endif
