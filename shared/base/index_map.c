#include "shared/base/index_map.h"

#include <stdlib.h>

struct sc_index_slot {
    uint64_t key;
    uint32_t index_plus_one;
};

static struct sc_index_slot *slot_for(const struct sc_index_map *map, uint64_t key)
{
    size_t mask = map->capacity - 1;
    size_t at = (size_t)((key ^ key >> 29) * 0x9e3779b97f4a7c15u >> 32) & mask;
    while (map->slots[at].index_plus_one && map->slots[at].key != key)
        at = (at + 1) & mask;
    return &map->slots[at];
}

uint32_t sc_index_map_get(const struct sc_index_map *map, uint64_t key)
{
    return map->count ? slot_for(map, key)->index_plus_one - 1 : SC_NONE;
}

static void grow(struct sc_index_map *map)
{
    struct sc_index_map old = *map;
    map->capacity = old.capacity ? 2 * old.capacity : 16;
    map->slots = sc_alloc(map->capacity, sizeof *map->slots);
    for (size_t i = 0; i < old.capacity; i++) {
        if (old.slots[i].index_plus_one)
            *slot_for(map, old.slots[i].key) = old.slots[i];
    }
    free(old.slots);
}

uint32_t sc_index_map_add(struct sc_index_map *map, uint64_t key, size_t index)
{
    if (2 * map->count >= map->capacity)
        grow(map);
    struct sc_index_slot *slot = slot_for(map, key);
    if (!slot->index_plus_one) {
        *slot = (struct sc_index_slot){key, (uint32_t)index + 1};
        map->count++;
    }
    return slot->index_plus_one - 1;
}

void sc_index_map_free(struct sc_index_map *map)
{
    free(map->slots);
    *map = (struct sc_index_map){0};
}

int sc_compare_numbers(const void *left, const void *right)
{
    return SC_ORDER(*(const uint32_t *)left, *(const uint32_t *)right);
}
