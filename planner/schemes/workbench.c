#include "planner/schemes/workbench.h"

#include <stdlib.h>

#include "planner/data/data_plan.h"
#include "planner/partition/static_cuts.h"

/* The least that pins must leave for all other code. */
enum {
    LEAST_ROOM_BYTES = 256,
    MIDDLING_HEAT_RATIO = 16,
    MIDDLING_COLD_BYTES = 192
};

/* A symbol with no size reaches as far as the blocks that belong to it. */
static uint32_t function_end(const struct sc_code_map *map, const struct sc_symbol *symbol)
{
    uint32_t end = symbol->address + symbol->size;
    uint32_t first = sc_code_map_first_from(map, symbol->address);
    for (uint32_t i = first; !symbol->size && i < map->blocks.count &&
                             map->blocks.items[i].function == map->blocks.items[first].function;
         i++)
        end = map->blocks.items[i].end;
    return end;
}

int sc_study_check_pins(const struct sc_study *study, struct sc_failure *failure)
{
    const struct sc_program *program = study->map.program;
    const struct sc_words *pins = &study->options->pins;
    for (size_t i = 0; i < pins->count; i++) {
        const struct sc_symbol *symbol = sc_program_symbol(program, pins->items[i]);
        if (!symbol)
            return sc_fail(failure, "--pin: %s has no symbol named '%s'%s", program->name,
                           pins->items[i], program->symbol_count ? "" : ", as it is stripped");
        if (symbol->kind == SC_SYMBOL_OBJECT ||
            sc_code_map_block_at(&study->map, symbol->address) == SC_NONE)
            return sc_fail(failure, "--pin: '%s' is not a function", pins->items[i]);
    }
    return 0;
}

struct sc_layout *sc_workbench_cut_pins(const struct sc_workbench *bench, uint32_t max_bytes)
{
    const struct sc_study *study = bench->study;
    const struct sc_words *pins = &study->options->pins;
    struct sc_layout *layout =
        sc_layout_new(study->map.program, SC_KIND_FRAGMENT, SC_PARTITION_MAX_BYTES);
    struct sc_cutter cutter;
    layout->data = bench->plan->data;
    sc_cutter_open(&cutter, layout, &study->map, &study->heat, NULL);
    for (size_t i = 0; i < pins->count; i++) {
        const struct sc_symbol *symbol = sc_program_symbol(study->map.program, pins->items[i]);
        sc_cut_pinned_function(&cutter, symbol->address, function_end(&study->map, symbol));
    }
    sc_cutter_close(&cutter);
    layout->pinned_count = layout->partitions.count;
    layout->max_bytes = SC_MIN(max_bytes, SC_PARTITION_MAX_BYTES);
    return layout;
}

static uint32_t lookup_bytes_for(struct sc_data_plan *data, uint32_t cache_bytes,
                                 uint32_t code_bytes)
{
    struct sc_lookup lookup =
        sc_data_plan_build_lookup(data, sc_lookup_slots_for(cache_bytes, code_bytes));
    uint32_t bytes = sc_lookup_bytes(&lookup);
    free(lookup.code.items);
    return bytes;
}

int sc_workbench_open(struct sc_workbench *bench, struct sc_plan *plan, uint32_t code_bytes,
                      struct sc_failure *failure)
{
    bench->plan = plan;
    struct sc_layout *pins = sc_workbench_cut_pins(bench, 0);
    uint32_t pinned_bytes = sc_layout_pinned_bytes(pins);
    sc_layout_release(pins);
    uint32_t least = pinned_bytes + LEAST_ROOM_BYTES;
    if (plan->cache_bytes < least + lookup_bytes_for(plan->data, plan->cache_bytes, code_bytes)) {
        uint32_t needed = SC_MAX(least, plan->cache_bytes);
        while (needed < least + lookup_bytes_for(plan->data, needed, code_bytes))
            needed = least + lookup_bytes_for(plan->data, needed, code_bytes);
        return sc_fail(failure,
                       "the pins do not fit a cache of %u bytes: they take %u, so the cache "
                       "needs %u bytes",
                       plan->cache_bytes, pinned_bytes, needed);
    }
    plan->lookup =
        sc_data_plan_build_lookup(plan->data, sc_lookup_slots_for(plan->cache_bytes, code_bytes));
    bench->room = (plan->cache_bytes - sc_lookup_bytes(&plan->lookup) - pinned_bytes) & ~1u;
    bench->walkers = (struct sc_walkers){.paths = &bench->study->training.paths};
    return 0;
}

struct sc_layout *sc_workbench_cut_regions(const struct sc_workbench *bench, uint32_t max_bytes,
                                           struct sc_region_shape shape,
                                           const struct sc_shortcuts *shortcuts)
{
    struct sc_layout *layout = sc_workbench_cut_pins(bench, max_bytes);
    struct sc_cutter cutter;
    layout->kind = SC_KIND_REGION;
    sc_cutter_open(&cutter, layout, &bench->study->map, &bench->study->heat, shortcuts);
    sc_cut_regions(&cutter, shape);
    sc_cutter_close(&cutter);
    return layout;
}

struct sc_layout *sc_workbench_cut(const struct sc_workbench *bench, uint32_t max_bytes)
{
    const struct sc_study *study = bench->study;
    if (bench->kind == SC_KIND_REGION) {
        uint32_t target = SC_MIN(bench->room / 8, max_bytes);
        struct sc_region_shape shape = {.target_bytes = target,
                                        .heat_ratio = MIDDLING_HEAT_RATIO,
                                        .cold_target_bytes = SC_MIN(target, MIDDLING_COLD_BYTES)};
        return sc_workbench_cut_regions(bench, max_bytes, shape, NULL);
    }
    struct sc_layout *layout = sc_workbench_cut_pins(bench, max_bytes);
    struct sc_cutter cutter;
    layout->kind = bench->kind;
    sc_cutter_open(&cutter, layout, &study->map, &study->heat, NULL);
    if (bench->kind == SC_KIND_BLOCK) {
        sc_cut_blocks(&cutter);
    } else if (bench->kind == SC_KIND_FUNCTION) {
        sc_cut_functions(&cutter);
    } else {
        sc_cut_trained_fragments(&cutter);
        sc_cut_other_fragments(layout, &study->map);
    }
    sc_cutter_close(&cutter);
    return layout;
}

double sc_workbench_replay(struct sc_workbench *bench, const struct sc_stage *stage,
                           const sc_traces *traces, struct sc_replay *replay)
{
    struct sc_plan trial = *bench->plan;
    trial.stages[0] = *stage;
    trial.stage_count = 1;
    trial.adaptation = SC_ADAPT_NEVER;
    replay->walkers = &bench->walkers;
    replay->link = &bench->study->link;
    for (size_t i = 0; i < traces->count; i++)
        sc_replay_run(replay, &trial, &traces->items[i]);
    return replay->cost;
}

void sc_workbench_adopt(struct sc_workbench *bench, struct sc_stage stage)
{
    bench->plan->stages[bench->plan->stage_count++] = stage;
}

void sc_workbench_refuse(struct sc_workbench *bench, const char *parts, uint32_t bytes)
{
    bench->status =
        sc_fail(bench->failure,
                "in a cache of %u bytes, %s would have %s of %u bytes, and the least "
                "is %d; change its numbers, or give a larger --cache",
                bench->plan->cache_bytes, bench->scheme->text, parts, bytes, SC_LEAST_UNIT_BYTES);
}
