#include "planner/schemes/scheme.h"

enum {
    MOST_ROUND_TRIP_BYTES = 1 << 16
};

#define PLANNER(function, ...) function,
/* In the order of sc_schemes. */
static sc_scheme_planner *const planners[] = {SC_SCHEME_ROWS(PLANNER)};

static uint32_t code_bytes_for(const struct sc_scheme *scheme, const struct sc_analysis *analysis)
{
    if (scheme->sizes_lookup_by_profile && analysis->heat.run_bytes)
        return analysis->heat.run_bytes;
    uint32_t bytes = 0;
    for (size_t i = 0; i < analysis->map.program->segment_count; i++) {
        const struct sc_segment *segment = &analysis->map.program->segments[i];
        bytes += segment->is_executable ? segment->file_bytes : 0;
    }
    return bytes;
}

static uint32_t round_trip_bytes(const struct sc_link *link)
{
    enum {
        MANY_BYTES = 1000
    };
    uint64_t air_ns = sc_link_air_ns(link, MANY_BYTES);
    uint64_t bytes = air_ns ? link->round_trip_ns * MANY_BYTES / air_ns : MOST_ROUND_TRIP_BYTES;
    return (uint32_t)SC_MIN(bytes, MOST_ROUND_TRIP_BYTES);
}

int sc_scheme_plan(const struct sc_analysis *analysis, const struct sc_scheme_name *name,
                   enum sc_partition_kind kind, struct sc_plan_key device,
                   struct sc_data_plan *data, struct sc_plan **plan, struct sc_failure *failure)
{
    const struct sc_scheme *scheme = name->row;
    struct sc_plan made = {
        .cache_bytes = device.cache_bytes,
        .data = data,
        .adaptation = scheme->adaptation,
        .policy.settings = {.kind = scheme->policy, .variant = scheme->variant},
        .window = (uint32_t)analysis->options->window,
        .threshold = (uint32_t)analysis->options->threshold,
        .round_trip_bytes = round_trip_bytes(&analysis->link),
    };
    struct sc_plan_context context = {
        .analysis = analysis,
        .scheme = name,
        .kind = kind,
        .plan = &made,
        .code_bytes = code_bytes_for(scheme, analysis),
        .walkers = {.paths = &analysis->training.paths},
        .failure = failure,
    };
    struct sc_lookup_choice choice =
        sc_usual_lookup(analysis, device.cache_bytes, context.code_bytes, SC_LOOKUP_MODEST);
    context.status =
        sc_plan_context_set_lookup(&context, device.lacks_tables ? NULL : &choice, failure);
    if (context.status == 0)
        planners[scheme - sc_schemes](&context);
    sc_walkers_free(&context.walkers);
    if (context.status < 0) {
        sc_plan_clear(&made);
        return -1;
    }
    *plan = sc_copy(&made, 1, sizeof made);
    return 0;
}
