/* `victim` and `victim-pin`: sections 4.2 and 4.3 of Baiocchi, Childers, Davidson, Hiser and
 * Misurda. */
#include "planner/schemes/packing_table.h"
#include "planner/schemes/scheme.h"

enum {
    LEAST_ROOM_PER_TABLE_BYTE = 8
};

void sc_plan_victim(struct sc_plan_context *context)
{
    struct sc_policy_plan *policy = &context->plan->policy;
    uint32_t most_table_bytes = context->room / LEAST_ROOM_PER_TABLE_BYTE & ~1u;
    struct sc_stage stage =
        sc_single_stage(context, context->room - most_table_bytes, context->room);
    policy->packing_table = sc_packing_table_build(stage.layout, context->room, most_table_bytes);
    stage.buffers[SC_BUFFER_FIRST] = (context->room - (uint32_t)policy->packing_table.count) & ~1u;
    sc_plan_context_adopt(context, stage);
}
