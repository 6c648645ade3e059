#include "planner/data/data_plan.h"

#include <stdlib.h>

#include "planner/isa/rv32/data_routines.h"
#include "shared/isa/rv32/fetch.h"

enum {
    PREDICTIONS_PER_STORE = 3
};

/* Nothing writes the copy of the initial data that start-up code reads. */
static bool is_constant(const struct sc_segment *segment)
{
    return segment->file_bytes &&
           (!segment->is_writable || segment->run_address != segment->load_address);
}

static int by_falling_size(const void *left, const void *right)
{
    const struct sc_data_range *a = left, *b = right;
    return a->bytes != b->bytes ? SC_ORDER(b->bytes, a->bytes) : SC_ORDER(a->address, b->address);
}

static int by_address(const void *left, const void *right)
{
    return SC_ORDER(((const struct sc_data_range *)left)->address,
                    ((const struct sc_data_range *)right)->address);
}

static bool is_in(const struct sc_constants *constants, uint32_t address)
{
    for (uint32_t i = 0; i < constants->count; i++) {
        if (sc_data_range_holds(constants->exact[i], address))
            return true;
    }
    return false;
}

/* The rest of a block is surely unused if it lies between segments, as heap and stack do not. */
static bool is_unused(const struct sc_data_plan *plan, uint64_t start, uint64_t end)
{
    bool has_below = false, has_above = false;
    for (size_t i = 0; i < plan->program->segment_count; i++) {
        const struct sc_segment *segment = &plan->program->segments[i];
        uint64_t first = segment->run_address, last = first + segment->memory_bytes;
        bool is_cached = first == segment->load_address &&
                         is_in(&plan->constants, (uint32_t)first) &&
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
    sc_sort(ranges.items, ranges.count, sizeof *ranges.items, by_falling_size);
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

void sc_data_plan_free(struct sc_data_plan *plan)
{
    if (!plan)
        return;
    free(plan->choices.hot_sites.items);
    sc_index_map_free(&plan->prediction_of);
    free(plan);
}

/* A store must not trust a load's prediction, whose block may be clean. */
uint32_t sc_data_plan_prediction(const struct sc_data_plan *plan, bool is_store, uint32_t n)
{
    uint32_t count = plan->layout.prediction_count;
    uint32_t stores = plan->layout.sizes.holds_constants_only ? 0 : count / PREDICTIONS_PER_STORE;
    return is_store && stores ? n % stores : stores + n % (count - stores);
}

void sc_data_plan_add_site(struct sc_data_plan *plan, uint32_t site)
{
    SC_PUSH(plan->choices.hot_sites, site);
    struct sc_insn insn = {0};
    sc_program_fetch(plan->program, site & ~1u, &insn);
    bool is_store = sc_op_class(insn.op) != SC_CLASS_LOAD;
    uint32_t rank = plan->hot_counts[is_store]++;
    sc_index_map_add(&plan->prediction_of, site, sc_data_plan_prediction(plan, is_store, rank));
}

struct sc_lookup sc_data_plan_build_lookup(struct sc_data_plan *plan, uint32_t slots)
{
    if (!plan)
        return sc_lookup_build(slots, &(sc_bytes){0});
    struct sc_data_routines routines = sc_data_routines_build(plan);
    struct sc_lookup lookup = sc_lookup_build(slots, &routines.code);
    plan->load_routine = lookup.extra_offset + routines.load_offset;
    plan->store_routine = lookup.extra_offset + routines.store_offset;
    free(routines.code.items);
    return lookup;
}

struct sc_data_sizes sc_data_plan_sizes(const struct sc_data_plan *plan)
{
    return plan ? plan->layout.sizes : (struct sc_data_sizes){0};
}

const uint8_t *sc_data_plan_constant(const struct sc_data_plan *plan, uint32_t address,
                                     uint32_t bytes)
{
    return is_in(&plan->constants, address) ? sc_program_bytes(plan->program, address, bytes)
                                            : NULL;
}

struct sc_data_range sc_constants_hull(const struct sc_constants *constants)
{
    struct sc_data_range hull = {0};
    for (uint32_t i = 0; i < constants->count; i++) {
        struct sc_data_range blocks = constants->blocks[i];
        if (!hull.bytes)
            hull = blocks;
        else if (blocks.bytes)
            hull.bytes = blocks.address + blocks.bytes - hull.address;
    }
    return hull;
}

bool sc_data_is_gp_setup(const struct sc_program *program, uint32_t address, uint32_t *value)
{
    struct sc_insn high, low;
    if (!sc_program_fetch(program, address, &high) || high.rd != SC_REG_GP ||
        (high.op != SC_OP_AUIPC && high.op != SC_OP_LUI) ||
        !sc_program_fetch(program, address + high.length, &low) || low.op != SC_OP_ADDI ||
        low.rd != SC_REG_GP || low.rs1 != SC_REG_GP)
        return false;
    *value = (high.op == SC_OP_AUIPC ? address : 0) + (uint32_t)high.imm + (uint32_t)low.imm;
    return true;
}

bool sc_data_keeps_gp(const struct sc_program *program, uint32_t address, uint32_t gp)
{
    for (uint32_t back = 0, value; back <= 4; back += 2) {
        if (sc_data_is_gp_setup(program, address - back, &value) && value == gp)
            return true;
    }
    return false;
}
