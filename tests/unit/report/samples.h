/* Made-up reports that are a pure function of their arguments. */
#ifndef SC_TESTS_REPORT_SAMPLES_H
#define SC_TESTS_REPORT_SAMPLES_H

#include "shared/report/publish/publish.h"

/* A name that would do harm if any format took it for more than text. */
#define SAMPLE_HOSTILE_NAME "=<script>x(\"a,b\")</script>&'\033[2J\xff"

/* One shard of a fleet's day, or with a `shard_count` of 0 the whole run. */
void sample_run(struct sc_run_report *report, uint32_t device_count, uint32_t shard,
                uint32_t shard_count);
/* Four schemes at four sizes, for a program that misses `weight` times as often as the base. */
void sample_comparison(struct sc_comparison *comparison, const char *name, uint64_t weight);

#endif
