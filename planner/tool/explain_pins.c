#include "planner/tool/explain_pins.h"

#include <stdlib.h>

#include "planner/tool/sizing.h"

/* A saved plan may have been cut from other blocks, so this goes by addresses. */
static bool *find_pinned_blocks(const struct sc_code_map *map, const struct sc_layout *layout)
{
    bool *is_pinned = sc_alloc(map->blocks.count, sizeof *is_pinned);
    for (size_t i = 0; i < layout->pinned_count; i++) {
        const struct sc_outline *outline = &layout->partitions.items[i]->outline;
        for (size_t k = 0; k < outline->pieces.count; k++) {
            const struct sc_piece *piece = &outline->pieces.items[k];
            for (uint32_t block = sc_code_map_first_from(map, piece->start);
                 block < map->blocks.count && map->blocks.items[block].start < piece->end; block++)
                is_pinned[block] = true;
        }
    }
    return is_pinned;
}

bool sc_plan_pins_masked_code(const struct sc_planner *planner, const struct sc_plan *plan)
{
    const struct sc_pins *pins = planner->analysis.pins;
    bool *is_pinned = find_pinned_blocks(&planner->analysis.map, plan->stages[0].layout);
    bool pins_all = true;
    for (size_t i = 0; i < pins->tier_ends[SC_PIN_SECTIONS]; i++)
        pins_all &= is_pinned[pins->order.items[i]];
    free(is_pinned);
    return pins_all;
}

static uint32_t pinned_bytes(const struct sc_analysis *analysis, const struct sc_plan *plan,
                             size_t blocks)
{
    struct sc_layout *layout = sc_pins_cut(analysis, plan->stages[0].layout->translator, blocks);
    uint32_t bytes = sc_layout_pinned_bytes(layout);
    sc_layout_release(layout);
    return bytes;
}

static void measure_tiers(struct sc_explained_tier *tiers, const struct sc_analysis *analysis,
                          const struct sc_plan *plan, const bool *is_pinned)
{
    const struct sc_pins *pins = analysis->pins;
    uint32_t before = pinned_bytes(analysis, plan, 0);
    for (enum sc_pin_tier tier = 0; tier < SC_PIN_TIERS; tier++) {
        uint32_t after = SC_MAX(pinned_bytes(analysis, plan, pins->tier_ends[tier]), before);
        tiers[tier].bytes = after - before;
        before = after;
        for (size_t i = sc_pins_tier_start(pins, tier); i < pins->tier_ends[tier]; i++) {
            const struct sc_block *block = &analysis->map.blocks.items[pins->order.items[i]];
            tiers[tier].code_bytes += block->end - block->start;
            if (!is_pinned[pins->order.items[i]])
                tiers[tier].unpinned_bytes += block->end - block->start;
        }
    }
}

/* Among the sizes that a server plans for. */
static void find_least_caches(struct sc_explained_tier *tiers, const struct sc_planner *planner,
                              struct sc_data_plan *data)
{
    const struct sc_pins *pins = planner->analysis.pins;
    uint32_t bytes = 0;
    int step = 0;
    for (enum sc_pin_tier tier = 0; tier < SC_PIN_TIERS; tier++) {
        bytes += tiers[tier].bytes;
        while (step < SC_SIZING_STEPS &&
               (sc_sizing_bytes_at(step) < bytes ||
                sc_scheme_pinned_blocks(&planner->analysis, &planner->scheme,
                                        sc_sizing_bytes_at(step), data) < pins->tier_ends[tier]))
            step++;
        tiers[tier].least_cache_bytes = step < SC_SIZING_STEPS ? sc_sizing_bytes_at(step) : 0;
    }
}

static void note_indirect(sc_indirect_sites *sites, const struct sc_analysis *analysis,
                          uint32_t index)
{
    const struct sc_block *block = &analysis->map.blocks.items[index];
    if (sc_block_hides_targets(block))
        SC_PUSH(*sites, (struct sc_indirect_site){sc_block_last_address(&analysis->map, block),
                                                  sc_transfer_is_call(block->transfer.kind),
                                                  analysis->heat.blocks[index].runs > 0});
}

static void list_possible_misses(struct sc_possible_misses *misses, enum sc_masked_level level,
                                 const struct sc_analysis *analysis, const bool *is_pinned)
{
    misses->trained.program = misses->untrained.program = analysis->map.program;
    for (uint32_t i = 0; i < analysis->map.blocks.count; i++) {
        const struct sc_pin_reasons *reasons = &analysis->pins->reasons[i];
        const struct sc_block *block = &analysis->map.blocks.items[i];
        if (!(level == SC_LEVEL_HANDLERS ? reasons->is_in_handler : reasons->is_in_section))
            continue;
        bool ran = level == SC_LEVEL_HANDLERS ? reasons->handlers : reasons->sections;
        if (!is_pinned[i])
            sc_function_costs_at(ran ? &misses->trained : &misses->untrained, block->start)
                ->bytes += block->end - block->start;
        note_indirect(&misses->indirect, analysis, i);
    }
    sc_function_costs_sort(&misses->trained);
    sc_function_costs_sort(&misses->untrained);
}

struct sc_pins_explanation sc_explain_pins(const struct sc_planner *planner, struct sc_plan *plan)
{
    const struct sc_analysis *analysis = &planner->analysis;
    struct sc_pins_explanation explanation = {
        .program = planner->program,
        .has_trees = analysis->pins->tier_ends[SC_PIN_TREES] > 0,
        .has_masked_code = analysis->training.masked.spans.count > 0,
    };
    if (!analysis->pins->reasons)
        return explanation;
    bool *is_pinned = find_pinned_blocks(&analysis->map, plan->stages[0].layout);
    measure_tiers(explanation.tiers, analysis, plan, is_pinned);
    find_least_caches(explanation.tiers, planner, plan->data);
    for (enum sc_masked_level level = 0; level < SC_LEVELS; level++)
        list_possible_misses(&explanation.levels[level], level, analysis, is_pinned);
    for (uint32_t i = 0; i < analysis->map.blocks.count; i++) {
        if (analysis->pins->reasons[i].is_in_tree)
            note_indirect(&explanation.tree_indirect, analysis, i);
    }
    free(is_pinned);
    return explanation;
}

void sc_pins_explanation_free(struct sc_pins_explanation *explanation)
{
    for (enum sc_masked_level level = 0; level < SC_LEVELS; level++) {
        sc_function_costs_free(&explanation->levels[level].trained);
        sc_function_costs_free(&explanation->levels[level].untrained);
        free(explanation->levels[level].indirect.items);
    }
    free(explanation->tree_indirect.items);
}
