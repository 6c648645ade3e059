/* `flush` and `units:N`: section 3 of Hazelwood and Smith. */
#include "planner/schemes/scheme.h"

static void plan_units(struct sc_plan_context *context, uint32_t count)
{
    uint32_t unit_bytes = context->room / count & ~1u;
    if (unit_bytes < SC_LEAST_UNIT_BYTES) {
        sc_plan_context_refuse(context, "units", unit_bytes);
        return;
    }
    context->plan->policy.settings.unit_bytes = unit_bytes;
    sc_plan_context_adopt(context, sc_single_stage(context, unit_bytes, unit_bytes * count));
}

void sc_plan_flush(struct sc_plan_context *context)
{
    plan_units(context, 1);
}

void sc_plan_units(struct sc_plan_context *context)
{
    plan_units(context, context->scheme->numbers[0]);
}
