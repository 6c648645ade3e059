/* The `hcc-` schemes: sections 3.2 to 3.4 of Baiocchi and Childers. */
#include "planner/schemes/scheme.h"

enum {
    SEGMENT_BYTES = 2048
};

static void plan_hcc(struct sc_plan_context *context, uint32_t unit_bytes)
{
    const struct sc_planning_options *options = context->analysis->options;
    uint32_t cache_bytes = context->plan->cache_bytes;
    struct sc_policy_settings settings = {
        .kind = context->scheme->row->policy,
        .variant = context->scheme->row->variant,
        .unit_bytes = unit_bytes,
        .l2_bytes = (uint32_t)options->l2_bytes & ~1u,
        .l2_max_bytes = (uint32_t)SC_MAX(options->l2_bytes, options->l2_max_bytes) & ~1u,
        .l2_cycles = (uint32_t)options->l2_cycles,
    };
    /* A link is one direct jump, which need not reach past 1 MB. */
    if (settings.l2_max_bytes > SC_CACHE_MAX_BYTES - cache_bytes) {
        context->status = sc_fail(context->failure,
                                  "a cache of %u bytes and a second level of %u are past the limit "
                                  "of 1 MB for both; give a smaller --cache, --l2 or --l2-max",
                                  cache_bytes, settings.l2_max_bytes);
        return;
    }
    uint32_t max_bytes = SC_MIN(context->room, settings.l2_bytes);
    if (settings.unit_bytes != SC_UNIT_PARTITION)
        max_bytes = SC_MIN(max_bytes, settings.unit_bytes);
    context->plan->policy.settings = settings;
    sc_plan_context_adopt(context, sc_single_stage(context, max_bytes, context->room));
}

void sc_plan_hcc_flush(struct sc_plan_context *context)
{
    plan_hcc(context, SC_UNIT_WHOLE);
}

void sc_plan_hcc_fifo(struct sc_plan_context *context)
{
    plan_hcc(context, SC_UNIT_PARTITION);
}

void sc_plan_hcc_units(struct sc_plan_context *context)
{
    plan_hcc(context, SC_MIN(SEGMENT_BYTES, context->plan->cache_bytes / 2 & ~1u));
}
