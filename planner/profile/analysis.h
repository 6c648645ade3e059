/* What is known of a guest, whatever the cache. It does not change once it is made. */
#ifndef SC_PROFILE_ANALYSIS_H
#define SC_PROFILE_ANALYSIS_H

#include "planner/profile/profile.h"
#include "shared/measure/flash.h"

struct sc_pins;

struct sc_analysis {
    struct sc_code_map map;
    struct sc_heat heat;
    struct sc_profile training;
    sc_traces small_sample, large_sample;
    struct sc_pins *pins; /* see planner/pins */
    const struct sc_planning_options *options;
    /* To score by. */
    struct sc_link link;
    uint64_t cpu_hz;
    struct sc_flash flash;
    uint32_t byte_cycles; /* for the plans; of the link as it was given, so 0 for `none` */
};

#endif
