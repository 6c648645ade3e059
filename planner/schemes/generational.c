/* `generational`: section 4 of Hazelwood and Smith, with the shares of Zhou, Childers and Soffa. */
#include "planner/schemes/best_candidates.h"
#include "planner/schemes/scheme.h"

enum {
    SHARE_STEP = 10,
    SHORTLIST_LENGTH = 4,
    LEAST_MAX_BYTES = 96
};
static const uint32_t PAPERS_SHARES[SC_SUB_BUFFERS] = {45, 10, 45};

static uint32_t share_bytes(const struct sc_plan_context *context, uint32_t share)
{
    return context->room * share / 100 & ~1u;
}

/* Partitions are cut to fit all three caches, unless that would leave only crumbs. */
static struct sc_layout *cut_for(const struct sc_plan_context *context, const uint32_t *shares)
{
    uint32_t smallest = share_bytes(context, SC_MIN(shares[0], SC_MIN(shares[1], shares[2])));
    return sc_plan_context_cut(
        context, SC_MIN(SC_MAX(smallest, LEAST_MAX_BYTES), share_bytes(context, shares[0])));
}

static struct sc_stage stage_for(const struct sc_plan_context *context, struct sc_layout *layout,
                                 const uint32_t *shares)
{
    struct sc_stage stage;
    sc_stage_init(&stage, layout, 0);
    for (uint32_t i = 0; i < SC_SUB_BUFFERS; i++)
        stage.buffers[SC_BUFFER_FIRST + i] = share_bytes(context, shares[i]);
    return stage;
}

static struct sc_stage search_shares(struct sc_plan_context *context, struct sc_layout *layout)
{
    struct sc_best_candidates best = {.context = context,
                                      .traces = &context->analysis->small_sample,
                                      .capacity = SHORTLIST_LENGTH};
    sc_best_candidates_offer(&best, stage_for(context, layout, PAPERS_SHARES));
    for (uint32_t nursery = SHARE_STEP; nursery < 100; nursery += SHARE_STEP) {
        if (share_bytes(context, nursery) < layout->max_bytes)
            continue;
        for (uint32_t probation = SHARE_STEP; nursery + probation < 100; probation += SHARE_STEP) {
            uint32_t shares[SC_SUB_BUFFERS] = {nursery, probation, 100 - nursery - probation};
            sc_best_candidates_offer(&best, stage_for(context, layout, shares));
        }
    }
    return sc_best_candidates_choose(&best, &context->analysis->large_sample);
}

void sc_plan_generational(struct sc_plan_context *context)
{
    bool is_fixed = context->scheme->number_count > 0;
    const uint32_t *shares = is_fixed ? context->scheme->numbers : PAPERS_SHARES;
    if (share_bytes(context, shares[0]) < SC_LEAST_UNIT_BYTES) {
        sc_plan_context_refuse(context, "a nursery", share_bytes(context, shares[0]));
        return;
    }
    struct sc_layout *layout = cut_for(context, shares);
    sc_plan_context_adopt(context, is_fixed || !sc_plan_context_is_trained(context)
                                       ? stage_for(context, layout, shares)
                                       : search_shares(context, layout));
    sc_layout_release(layout);
}
