/*
 * `fifo`: one circular buffer, as in Huneycutt, Fryman and Mackenzie. With its policy, the same
 * plan is `pseudo-circular`: section 3 of Hazelwood and Smith.
 */
#include "planner/schemes/scheme.h"

struct sc_stage sc_single_stage(const struct sc_plan_context *context, uint32_t max_bytes,
                                uint32_t buffer_bytes)
{
    struct sc_stage stage;
    struct sc_layout *layout = sc_plan_context_cut(context, max_bytes);
    sc_stage_init(&stage, layout, buffer_bytes);
    sc_layout_release(layout);
    return stage;
}

struct sc_stage sc_fifo_stage(const struct sc_plan_context *context)
{
    return sc_single_stage(context, context->room, context->room);
}

void sc_plan_fifo(struct sc_plan_context *context)
{
    sc_plan_context_adopt(context, sc_fifo_stage(context));
}
