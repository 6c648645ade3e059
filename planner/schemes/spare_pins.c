#include "planner/schemes/spare_pins.h"

/* What each tier must leave of the room for all other code: so many bytes, and so large a part. */
static const struct {
    uint32_t bytes;
    double share;
} LEAST_LEFT[SC_PIN_TIERS] = {
    [SC_PIN_HANDLERS] = {320, 0.125},  [SC_PIN_HANDLER_PATHS] = {384, 0.125},
    [SC_PIN_SECTIONS] = {448, 0.2},    [SC_PIN_SECTION_PATHS] = {1024, 0.35},
    [SC_PIN_COLD_CALLS] = {2048, 0.6},
};

/*
 * A periodic task whose loop does not fit beside the pins falls far behind, and starves
 * those below it. Its loop is taken to be at most this part of the code that runs.
 */
static const double TASK_LOOP_SHARE = 0.3;

static uint32_t pinned_bytes(const struct sc_plan_context *context, size_t blocks)
{
    struct sc_plan_context trial = *context;
    trial.pinned_blocks = blocks;
    struct sc_layout *layout = sc_plan_context_cut_pins(&trial, 0);
    uint32_t bytes = sc_layout_pinned_bytes(layout);
    sc_layout_release(layout);
    return bytes;
}

static uint32_t spare_bytes(const struct sc_plan_context *context, enum sc_pin_tier tier)
{
    uint32_t left =
        SC_MAX(LEAST_LEFT[tier].bytes, (uint32_t)(LEAST_LEFT[tier].share * context->room));
    uint32_t run_bytes = context->analysis->heat.run_bytes;
    if (tier >= SC_PIN_SECTIONS)
        left = SC_MAX(left, SC_MIN(context->room / 2, (uint32_t)(TASK_LOOP_SHARE * run_bytes)));
    /* Code that may never run, such as a failed assertion's, is not worth a single miss. */
    if (tier == SC_PIN_COLD_CALLS)
        left = SC_MAX(left, 2 * run_bytes);
    return context->room - SC_MIN(left, context->room);
}

/* The most blocks, from `fits` to `end`, that take at most `bytes`. */
static size_t most_that_fit(const struct sc_plan_context *context, size_t fits, size_t end,
                            uint32_t bytes)
{
    for (size_t too_many = end + 1, tried = end; fits + 1 < too_many; tried = (fits + too_many) / 2)
        *(pinned_bytes(context, tried) <= bytes ? &fits : &too_many) = tried;
    return fits;
}

uint32_t sc_add_spare_pins(struct sc_plan_context *context, uint32_t most_bytes)
{
    const struct sc_pins *pins = context->analysis->pins;
    if (!sc_pins_are_automatic(pins) || !most_bytes)
        return 0;
    size_t blocks = context->pinned_blocks;
    uint32_t users_bytes = pinned_bytes(context, blocks);
    for (enum sc_pin_tier tier = SC_PIN_HANDLERS;
         tier < SC_PIN_TIERS && blocks == sc_pins_tier_start(pins, tier); tier++)
        blocks = most_that_fit(context, blocks, pins->tier_ends[tier],
                               users_bytes + SC_MIN(spare_bytes(context, tier), most_bytes));
    if (blocks < pins->usual_end)
        return 0;
    uint32_t bytes = pinned_bytes(context, blocks);
    context->pinned_blocks = blocks;
    context->room = context->room + users_bytes - bytes;
    return bytes - SC_MIN(users_bytes, bytes);
}
