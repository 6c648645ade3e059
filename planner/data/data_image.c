#include "planner/data/data_image.h"

#include <stdlib.h>
#include <string.h>

#include "planner/data/data_plan.h"

enum {
    KIND,
    ADDRESS,
    BYTES
};

typedef SC_ARRAY(struct sc_data_range) range_list;

static void announce(struct sc_image *image, uint32_t kind, struct sc_data_range range)
{
    SC_PUSH(image->extents, (struct sc_image_extent){{kind, range.address, range.bytes}, {0}});
}

static void copy_extent(struct sc_image *image, struct sc_image_extent extent)
{
    if (extent.data.len) {
        image->data_bytes += extent.kind_address_bytes[BYTES];
        extent.data.data = sc_copy(extent.data.data, extent.data.len, 1);
    }
    SC_PUSH(image->extents, extent);
}

/* Constants that share a block with other memory stay on the device. */
static void send_edge(struct sc_image *image, const struct sc_program *program, uint64_t start,
                      uint64_t end)
{
    uint8_t bytes[SC_BLOCK_MAX_BYTES];
    sc_bytes data = {0};
    if (start >= end)
        return;
    sc_data_image_read(program, (uint32_t)start, bytes, (uint32_t)(end - start));
    image->data_bytes += (uint32_t)(end - start);
    sc_bytes_append_packed(&data, bytes, end - start);
    SC_PUSH(image->extents,
            (struct sc_image_extent){{SC_EXTENT_DATA, (uint32_t)start, (uint32_t)(end - start)},
                                     {data.count, data.items}});
}

static void announce_constant_blocks(struct sc_image *image, const struct sc_data_plan *plan)
{
    for (uint32_t i = 0; i < plan->constants.count; i++) {
        struct sc_data_range exact = plan->constants.exact[i], blocks = plan->constants.blocks[i];
        uint64_t end = (uint64_t)exact.address + exact.bytes;
        uint64_t first = blocks.address < exact.address && !blocks.bytes ? end : blocks.address;
        if (blocks.bytes)
            announce(image, SC_EXTENT_CONSTANT, blocks);
        send_edge(image, plan->program, exact.address, SC_MIN(first, end));
        send_edge(image, plan->program, first + blocks.bytes, end);
    }
}

/* Whether the device can tell from the other extents that no store may reach the range. */
static bool is_protected(const struct sc_data_plan *plan, struct sc_data_range range)
{
    bool keeps_variables = plan->layout.sizes.holds_constants_only;
    const struct sc_constants *constants = &plan->constants;
    for (uint32_t i = 0; i < constants->count; i++) {
        struct sc_data_range whole = keeps_variables ? constants->blocks[i] : constants->exact[i];
        if (sc_data_range_holds(whole, range.address) &&
            sc_data_range_holds(whole, range.address + range.bytes - 1))
            return true;
    }
    /* The data image leaves instructions out, except at the edges of constants. */
    return keeps_variables && !sc_constants_hold(constants, range.address);
}

/* The runs of proven instructions that the device would take for variables. */
static range_list find_exposed_code(const struct sc_code_map *map, const struct sc_data_plan *plan)
{
    range_list runs = {0};
    for (size_t i = 0; i < map->blocks.count; i++) {
        const struct sc_block *block = &map->blocks.items[i];
        struct sc_data_range range = {block->start, block->end - block->start};
        struct sc_data_range *last = runs.count ? &runs.items[runs.count - 1] : NULL;
        if (!block->is_proven || block->ram_segment || !range.bytes || is_protected(plan, range))
            continue;
        if (last && block->start - last->address <= last->bytes)
            last->bytes = SC_MAX(last->bytes, block->end - last->address);
        else
            SC_PUSH(runs, range);
    }
    return runs;
}

/* A board keeps only a few ranges of constants. The longest runs of code get those left over. */
static void announce_segments(struct sc_image *image, const struct sc_data_plan *plan,
                              range_list *code)
{
    for (uint32_t i = 0; i < plan->constants.count; i++)
        announce(image, SC_EXTENT_CONSTANT, plan->constants.exact[i]);
    sc_sort(code->items, code->count, sizeof *code->items, sc_data_ranges_by_falling_size);
    for (size_t i = 0; i < code->count && plan->constants.count + i < SC_MOST_CONSTANT_RANGES; i++)
        announce(image, SC_EXTENT_CONSTANT, code->items[i]);
    for (size_t i = 0; i < plan->program->segment_count; i++) {
        const struct sc_segment *segment = &plan->program->segments[i];
        if (segment->file_bytes && !sc_data_plan_constant(plan, segment->load_address, 1))
            announce(image, SC_EXTENT_REMOTE,
                     (struct sc_data_range){segment->load_address, segment->file_bytes});
    }
}

void sc_data_image_build(struct sc_image *image, const struct sc_image *whole,
                         const struct sc_code_map *map, const struct sc_data_plan *plan)
{
    bool keeps_variables = plan->layout.sizes.holds_constants_only;
    range_list code = find_exposed_code(map, plan);
    *image = (struct sc_image){0};
    announce(image, SC_EXTENT_PINNED, plan->choices.pins);
    for (size_t i = 0; i < whole->extents.count; i++) {
        const uint32_t *extent = whole->extents.items[i].kind_address_bytes;
        if (extent[KIND] != SC_EXTENT_DATA ||
            (keeps_variables && !sc_data_plan_constant(plan, extent[ADDRESS], 1)))
            copy_extent(image, whole->extents.items[i]);
    }
    if (keeps_variables)
        announce_constant_blocks(image, plan);
    else
        announce_segments(image, plan, &code);
    for (size_t i = 0; i < code.count; i++)
        announce(image, SC_EXTENT_CODE, code.items[i]);
    free(code.items);
}

void sc_data_image_read(const struct sc_program *program, uint32_t address, uint8_t *bytes,
                        uint32_t count)
{
    memset(bytes, 0, count);
    for (size_t i = 0; i < program->segment_count; i++) {
        const struct sc_segment *segment = &program->segments[i];
        uint64_t start = SC_MAX(address, segment->load_address);
        uint64_t end = SC_MIN((uint64_t)address + count,
                              (uint64_t)segment->load_address + segment->file_bytes);
        if (start < end)
            memcpy(bytes + (start - address), segment->bytes + (start - segment->load_address),
                   end - start);
    }
}
