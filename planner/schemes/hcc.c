/* The `hcc-` schemes: sections 3.2 to 3.4 of Baiocchi and Childers. */
#include <string.h>

#include "planner/schemes/scheme.h"

enum {
    SEGMENT_BYTES = 2048
};

static uint32_t unit_bytes_for(const char *name, uint32_t cache_bytes)
{
    if (strstr(name, "flush"))
        return SC_UNIT_WHOLE;
    return strstr(name, "fifo") ? SC_UNIT_PARTITION : SC_MIN(SEGMENT_BYTES, cache_bytes / 2 & ~1u);
}

static enum sc_hcc_variant variant_for(const char *name)
{
    if (strstr(name, "hybrid"))
        return SC_HCC_HYBRID;
    return strstr(name, "@l1") ? SC_HCC_AT_L1 : SC_HCC_IN_TURN;
}

void sc_plan_hcc(struct sc_plan_context *context)
{
    const struct sc_planning_options *options = context->analysis->options;
    uint32_t cache_bytes = context->plan->cache_bytes;
    union sc_policy_settings settings = {
        .kind = SC_POLICY_HCC,
        .variant = variant_for(context->scheme->base),
        .unit_bytes = unit_bytes_for(context->scheme->base, cache_bytes),
        .l2_bytes = (uint32_t)options->l2_bytes & ~1u,
        .l2_max_bytes = (uint32_t)SC_MAX(options->l2_bytes, options->l2_max_bytes) & ~1u,
        .l2_cycles = (uint32_t)options->l2_cycles,
    };
    /* A link is one jal, which reaches 1 MB. */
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
