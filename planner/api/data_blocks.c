#include "planner/api/data_blocks.h"

#include <string.h>

#include "planner/api/planner_state.h"
#include "planner/data/data_image.h"

void sc_planner_read_block(const struct sc_planner *planner, uint32_t address, uint8_t *bytes,
                           uint32_t count)
{
    sc_data_image_read(planner->program, address, bytes, count);
}

static bool changes_code(const struct sc_code_map *map, uint32_t address, const uint8_t *bytes,
                         uint32_t count)
{
    uint32_t first = sc_code_map_first_from(map, address);
    for (uint32_t i = first - (first > 0); i < map->blocks.count; i++) {
        const struct sc_block *block = &map->blocks.items[i];
        uint32_t start = SC_MAX(address, block->start);
        uint64_t end = SC_MIN((uint64_t)address + count, block->end);
        if (start - address >= count)
            break;
        const uint8_t *code = block->is_proven && start < end
                                  ? sc_program_bytes(map->program, start, (uint32_t)(end - start))
                                  : NULL;
        if (code && memcmp(code, bytes + (start - address), end - start) != 0)
            return true;
    }
    return false;
}

int sc_planner_check_block(const struct sc_planner *planner, uint32_t address, const uint8_t *bytes,
                           uint32_t count, struct sc_failure *failure)
{
    if (!changes_code(&planner->analysis.map, address, bytes, count))
        return 0;
    return sc_fail(failure, "store to the program's own instructions, in the %u bytes at 0x%08x",
                   count, address);
}

struct sc_data_range sc_plan_data_pins(const struct sc_plan *plan)
{
    return plan->data ? plan->data->choices.pins : (struct sc_data_range){0};
}
