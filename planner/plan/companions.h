/* Learns what to send along with each reply, from which misses follow which. */
#ifndef SC_PLAN_COMPANIONS_H
#define SC_PLAN_COMPANIONS_H

#include "planner/plan/miss_log.h"
#include "planner/plan/plan.h"

/*
 * Adds companions, and the start-up path, from a log of the stage without any. A partition goes
 * along if it followed the miss, before `horizon` of its buffer had been filled, often enough that
 * the round trips saved outweigh the bytes wasted.
 */
void sc_learn_companions(struct sc_stage *stage, const sc_miss_log *log, double horizon,
                         uint32_t round_trip_bytes);

/* Sets `is_expected_again` on the partitions that the log fetches more than once. */
void sc_mark_expected(struct sc_stage *stage, const sc_miss_log *log);

#endif
