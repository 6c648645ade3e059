/* What a planner holds, for the planner's own tools. The server uses only planner.h. */
#ifndef SC_API_PLANNER_STATE_H
#define SC_API_PLANNER_STATE_H

#include "planner/api/planner.h"
#include "planner/schemes/scheme.h"
#include "proto/plan.pb-c.h"

struct sc_planner {
    const struct sc_program *program;
    struct sc_analysis analysis;
    sc_numbers seeds;
    struct sc_image image;
    struct sc_scheme_name scheme;
    enum sc_partition_kind kind;
    Sc__Saved__Content *saved; /* the plan file, or NULL */
    Sc__Wire__Description description;
};

struct sc_plan_key sc_saved_plan_key(const Sc__Saved__Plan *saved);

#endif
