#include "planner/schemes/plan_context.h"

#include "planner/partition/static_cuts.h"

/* The least that pins must leave for all other code. */
enum {
    LEAST_ROOM_BYTES = 256,
    MIDDLING_HEAT_RATIO = 16,
    MIDDLING_COLD_BYTES = 192
};

struct sc_layout *sc_plan_context_cut_pins(const struct sc_plan_context *context,
                                           uint32_t max_bytes)
{
    const struct sc_analysis *analysis = context->analysis;
    struct sc_translator translator = {analysis->map.isa, analysis->map.program,
                                       context->plan->data, context->plan->lookup.routes};
    struct sc_layout *layout = sc_pins_cut(analysis, translator, context->pinned_blocks);
    layout->max_bytes = SC_MIN(max_bytes, SC_PARTITION_MAX_BYTES);
    return layout;
}

static struct sc_lookup build_lookup(const struct sc_plan_context *context,
                                     const struct sc_lookup_choice *choice, uint32_t cache_bytes)
{
    const struct sc_isa_ops *isa = context->analysis->map.isa;
    struct sc_plan *plan = context->plan;
    if (choice)
        return sc_lookup_with_tables(isa, plan->data, choice, cache_bytes,
                                     sc_has_policy(&plan->policy), NULL);
    return isa->build_paired_lookup(plan->data,
                                    sc_lookup_paired_slots_for(cache_bytes, context->code_bytes));
}

/* The cache that leaves `bytes` beside its lookup. */
static uint32_t cache_bytes_to_leave(const struct sc_plan_context *context,
                                     const struct sc_lookup_choice *choice, uint32_t bytes)
{
    for (uint32_t cache_bytes = SC_MAX(bytes, context->plan->cache_bytes);;) {
        struct sc_lookup lookup = build_lookup(context, choice, cache_bytes);
        uint32_t needed = bytes + sc_lookup_bytes(&lookup);
        sc_lookup_free(&lookup);
        if (needed <= cache_bytes)
            return cache_bytes;
        cache_bytes = needed;
    }
}

int sc_plan_context_set_lookup(struct sc_plan_context *context,
                               const struct sc_lookup_choice *choice, struct sc_failure *failure)
{
    struct sc_plan *plan = context->plan;
    sc_lookup_free(&plan->lookup);
    plan->lookup = build_lookup(context, choice, plan->cache_bytes);
    plan->lookup.routes.has_handlers = choice && context->analysis->map.has_handlers;
    struct sc_layout *pins = sc_plan_context_cut_pins(context, 0);
    uint32_t pinned_bytes = sc_layout_pinned_bytes(pins);
    sc_layout_release(pins);
    uint32_t least = pinned_bytes + LEAST_ROOM_BYTES;
    if (plan->cache_bytes < least + sc_lookup_bytes(&plan->lookup))
        return sc_fail(failure,
                       "the pins do not fit a cache of %u bytes: they take %u, so the cache "
                       "needs %u bytes",
                       plan->cache_bytes, pinned_bytes,
                       cache_bytes_to_leave(context, choice, least));
    context->room = (plan->cache_bytes - sc_lookup_bytes(&plan->lookup) - pinned_bytes) & ~1u;
    return 0;
}

struct sc_layout *sc_plan_context_cut_regions(const struct sc_plan_context *context,
                                              uint32_t max_bytes, struct sc_region_shape shape,
                                              const struct sc_fast_paths *fast_paths)
{
    struct sc_layout *layout = sc_plan_context_cut_pins(context, max_bytes);
    struct sc_cutter cutter;
    layout->kind = SC_KIND_REGION;
    sc_cutter_open(&cutter, layout, &context->analysis->map, &context->analysis->heat, fast_paths);
    shape.connects_cold_code = context->plan->is_for_store;
    sc_cut_regions(&cutter, shape);
    sc_cutter_close(&cutter);
    return layout;
}

struct sc_layout *sc_plan_context_cut(const struct sc_plan_context *context, uint32_t max_bytes)
{
    const struct sc_analysis *analysis = context->analysis;
    if (context->kind == SC_KIND_REGION) {
        uint32_t target = SC_MIN(context->room / 8, max_bytes);
        struct sc_region_shape shape = {.target_bytes = target,
                                        .heat_ratio = MIDDLING_HEAT_RATIO,
                                        .cold_target_bytes = SC_MIN(target, MIDDLING_COLD_BYTES)};
        return sc_plan_context_cut_regions(context, max_bytes, shape, NULL);
    }
    struct sc_layout *layout = sc_plan_context_cut_pins(context, max_bytes);
    struct sc_cutter cutter;
    layout->kind = context->kind;
    sc_cutter_open(&cutter, layout, &analysis->map, &analysis->heat, NULL);
    if (context->kind == SC_KIND_BLOCK) {
        sc_cut_blocks(&cutter);
    } else if (context->kind == SC_KIND_FUNCTION) {
        sc_cut_functions(&cutter);
    } else {
        sc_cut_trained_fragments(&cutter);
        sc_cut_other_fragments(layout, &analysis->map);
    }
    sc_cutter_close(&cutter);
    return layout;
}

double sc_plan_context_replay(struct sc_plan_context *context, const struct sc_stage *stage,
                              const sc_traces *traces, struct sc_replay *replay)
{
    struct sc_plan trial = *context->plan;
    trial.stages[0] = *stage;
    trial.stage_count = 1;
    trial.adaptation = SC_ADAPT_NEVER;
    replay->walkers = &context->walkers;
    replay->link = &context->analysis->link;
    replay->flash = trial.is_for_store ? &context->analysis->flash : NULL;
    /* A device without tables does not say how fast its traps are. */
    if (replay->objective == SC_LEAST_TIME && trial.lookup.routes.has_tables)
        replay->cpu_hz = context->analysis->cpu_hz;
    for (size_t i = 0; i < traces->count; i++)
        sc_replay_run(replay, &trial, &traces->items[i]);
    return replay->cost;
}

void sc_plan_context_adopt(struct sc_plan_context *context, struct sc_stage stage)
{
    context->plan->stages[context->plan->stage_count++] = stage;
}

void sc_plan_context_refuse(struct sc_plan_context *context, const char *parts, uint32_t bytes)
{
    context->status = sc_fail(context->failure,
                              "in a cache of %u bytes, %s would have %s of %u bytes, and the least "
                              "is %d; change its numbers, or give a larger --cache",
                              context->plan->cache_bytes, context->scheme->text, parts, bytes,
                              SC_LEAST_UNIT_BYTES);
}
