#include "planner/data/data_plan.h"

#include "planner/discover/reader.h"
#include "planner/isa/choose.h"

#include <stdlib.h>

/* Nothing writes the copy of the initial data that start-up code reads. */
static bool is_constant(const struct sc_segment *segment)
{
    return segment->file_bytes &&
           (!segment->is_writable || segment->run_address != segment->load_address);
}

int sc_data_ranges_by_falling_size(const void *left, const void *right)
{
    const struct sc_data_range *a = left, *b = right;
    return a->bytes != b->bytes ? SC_ORDER(b->bytes, a->bytes) : SC_ORDER(a->address, b->address);
}

static int by_address(const void *left, const void *right)
{
    return SC_ORDER(((const struct sc_data_range *)left)->address,
                    ((const struct sc_data_range *)right)->address);
}

/* The rest of a block is surely unused if it lies between segments, as heap and stack do not. */
static bool is_unused(const struct sc_data_plan *plan, uint64_t start, uint64_t end)
{
    bool has_below = false, has_above = false;
    for (size_t i = 0; i < plan->program->segment_count; i++) {
        const struct sc_segment *segment = &plan->program->segments[i];
        uint64_t first = segment->run_address, last = first + segment->memory_bytes;
        bool is_cached = first == segment->load_address &&
                         sc_constants_hold(&plan->constants, (uint32_t)first) &&
                         segment->memory_bytes == segment->file_bytes;
        if (!is_cached && first < end && last > start)
            return false;
        has_below |= first < start;
        has_above |= first >= end;
    }
    return has_below && has_above;
}

static struct sc_data_range whole_blocks(const struct sc_data_plan *plan,
                                         struct sc_data_range exact)
{
    uint64_t block_bytes = plan->layout.block_bytes, end = (uint64_t)exact.address + exact.bytes;
    uint64_t first = exact.address - exact.address % block_bytes, last = end - end % block_bytes;
    if (first < exact.address && !is_unused(plan, first, exact.address))
        first += block_bytes;
    if (last < end && is_unused(plan, end, last + block_bytes))
        last += block_bytes;
    return (struct sc_data_range){(uint32_t)first, (uint32_t)(SC_MAX(first, last) - first)};
}

static void find_constants(struct sc_data_plan *plan)
{
    struct sc_constants *constants = &plan->constants;
    SC_ARRAY(struct sc_data_range) ranges = {0};
    for (size_t i = 0; i < plan->program->segment_count; i++) {
        const struct sc_segment *segment = &plan->program->segments[i];
        struct sc_data_range *last = ranges.count ? &ranges.items[ranges.count - 1] : NULL;
        if (!is_constant(segment))
            continue;
        if (last && last->address + last->bytes == segment->load_address)
            last->bytes += segment->file_bytes;
        else
            SC_PUSH(ranges, (struct sc_data_range){segment->load_address, segment->file_bytes});
    }
    sc_sort(ranges.items, ranges.count, sizeof *ranges.items, sc_data_ranges_by_falling_size);
    constants->count = (uint32_t)SC_MIN(ranges.count, SC_MOST_CONSTANT_RANGES);
    sc_sort(ranges.items, constants->count, sizeof *ranges.items, by_address);
    for (uint32_t i = 0; i < constants->count; i++)
        constants->exact[i] = ranges.items[i];
    for (uint32_t i = 0; i < constants->count; i++)
        constants->blocks[i] = whole_blocks(plan, constants->exact[i]);
    free(ranges.items);
}

struct sc_data_plan *sc_data_plan_new(const struct sc_program *program, struct sc_data_sizes sizes)
{
    struct sc_data_plan plan = {.program = program};
    if (!sc_dcache_layout_make(&plan.layout, sizes))
        return NULL;
    find_constants(&plan);
    return sc_copy(&plan, 1, sizeof plan);
}

void sc_data_plan_add_site(struct sc_data_plan *plan, uint32_t site)
{
    SC_PUSH(plan->choices.hot_sites, site);
    struct sc_reader reader = {
        .isa = sc_isa_ops_for(plan->program), .program = plan->program, .next = site & ~1u};
    bool is_store = !sc_reader_step(&reader) || !reader.instruction.only_loads;
    uint32_t rank = plan->hot_counts[is_store]++;
    sc_index_map_add(&plan->prediction_of, site, sc_data_plan_prediction(plan, is_store, rank));
}
