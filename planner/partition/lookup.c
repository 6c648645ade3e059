#include "planner/partition/lookup.h"

#include <stdlib.h>

enum {
    SMALLEST_CACHE_WITH_PAIRS = 2048,
    SMALLEST_CACHE_WITH_MANY_PAIRS = 24 << 10,
    MOST_PAIRED_SLOTS = 4096,
};

uint32_t sc_lookup_paired_slots_for(uint32_t cache_bytes, uint32_t code_bytes)
{
    if (cache_bytes < SMALLEST_CACHE_WITH_PAIRS)
        return 0;
    uint32_t spare_share = cache_bytes >= SMALLEST_CACHE_WITH_MANY_PAIRS ? 4 : 16;
    uint32_t table_bytes = cache_bytes / (cache_bytes / 4 >= code_bytes ? spare_share : 32);
    uint32_t slots = 1u << (31 - __builtin_clz(table_bytes / SC_SLOT_BYTES));
    return SC_MIN(slots, MOST_PAIRED_SLOTS);
}

uint32_t sc_lookup_choice_ways(const struct sc_lookup_choice *choice)
{
    uint32_t ways = 0;
    for (uint32_t key = 0; key < SC_KEY_REGISTERS; key++)
        ways = SC_MAX(ways, choice->ways[key]);
    return ways;
}

bool sc_lookup_choice_is_valid(const struct sc_lookup_choice *choice, const struct sc_isa_ops *isa)
{
    for (uint32_t key = 0; key < SC_KEY_REGISTERS; key++) {
        if (choice->ways[key] && !(isa->key_registers >> key & 1))
            return false;
    }
    struct sc_table_shape shape = {choice->slots, sc_lookup_choice_ways(choice), .zone_words = 1};
    return sc_table_parts_bytes(&shape) < SC_CACHE_MAX_BYTES &&
           !choice->slots == !choice->ways[isa->return_register];
}

uint32_t sc_lookup_choice_bytes(const struct sc_lookup_choice *choice, const struct sc_isa_ops *isa)
{
    uint32_t bytes = sc_table_keys_at(choice->slots, sc_lookup_choice_ways(choice));
    for (uint32_t key = 0; key < SC_KEY_REGISTERS; key++) {
        if (choice->ways[key])
            bytes += isa->estimates.routine_bytes + choice->ways[key] * isa->estimates.way_bytes;
    }
    return bytes;
}

struct sc_lookup sc_lookup_with_tables(const struct sc_isa_ops *isa, struct sc_data_plan *data,
                                       const struct sc_lookup_choice *choice, uint32_t cache_bytes,
                                       bool runs_policy, const struct sc_table_shape *shape)
{
    struct sc_lookup lookup = {.routes = {.has_tables = true, .choice = *choice}};
    isa->build_routines(&lookup, data);
    uint32_t free_bytes = cache_bytes - SC_MIN(cache_bytes, (uint32_t)lookup.code.count);
    lookup.shape = shape ? *shape
                         : sc_table_shape_for(free_bytes, choice->slots,
                                              sc_lookup_choice_ways(choice), runs_policy);
    lookup.area_slots = sc_table_area_bytes(&lookup.shape, free_bytes) / SC_SLOT_BYTES;
    return lookup;
}

uint32_t sc_lookup_limit_links(struct sc_lookup *lookup, uint32_t cache_bytes, uint32_t most_links)
{
    uint32_t free_bytes = cache_bytes - (uint32_t)lookup->code.count;
    struct sc_table_shape shape = lookup->shape;
    shape.links = SC_MIN(shape.links, most_links);
    /* The index must cover what is freed. */
    while (!sc_table_shape_is_valid(&shape, free_bytes))
        shape.zones++;
    uint32_t area_slots = sc_table_area_bytes(&shape, free_bytes) / SC_SLOT_BYTES;
    if (area_slots >= lookup->area_slots)
        return 0;
    uint32_t freed_bytes = (lookup->area_slots - area_slots) * SC_SLOT_BYTES;
    lookup->shape = shape;
    lookup->area_slots = area_slots;
    return freed_bytes;
}

void sc_lookup_code_at(const struct sc_lookup *lookup, const struct sc_isa_ops *isa,
                       sc_device_address cache_address, sc_bytes *code)
{
    code->count = 0;
    if (lookup->routes.has_tables)
        isa->write_routines(lookup, cache_address + (uint32_t)lookup->code.count, code);
    else
        sc_bytes_append(code, lookup->code.items, lookup->code.count);
}

uint32_t sc_lookup_bytes(const struct sc_lookup *lookup)
{
    return (uint32_t)lookup->code.count + lookup->area_slots * SC_SLOT_BYTES;
}

void sc_lookup_free(struct sc_lookup *lookup)
{
    free(lookup->code.items);
    free(lookup->data_checks.items);
    *lookup = (struct sc_lookup){0};
}
