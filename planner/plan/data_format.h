/* What plan files are handed for the data cache's part of a plan. planner/data fills it in. */
#ifndef SC_PLAN_DATA_FORMAT_H
#define SC_PLAN_DATA_FORMAT_H

#include "planner/partition/data_rules.h"
#include "proto/plan.pb-c.h"

struct sc_data_format {
    /* The message is freed with the one that holds it. */
    Sc__Saved__DataPlan *(*save)(const struct sc_data_plan *plan);
    /* NULL if it is damaged. */
    struct sc_data_plan *(*restore)(const Sc__Saved__DataPlan *saved,
                                    const struct sc_program *program);
};

#endif
