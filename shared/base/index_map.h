/* A hash map from 64-bit keys to array indexes. All zeros is an empty map. */
#ifndef SC_BASE_INDEX_MAP_H
#define SC_BASE_INDEX_MAP_H

#include <stddef.h>
#include <stdint.h>

#include "shared/base/alloc.h"

#define SC_NONE UINT32_MAX

typedef SC_ARRAY(uint32_t) sc_numbers;

struct sc_index_map {
    struct sc_index_slot *slots;
    size_t count, capacity;
};

static inline uint64_t sc_pair_key(uint32_t first, uint32_t second)
{
    return (uint64_t)first << 32 | second;
}

/* Where an address belongs in a direct-mapped table of `slots`. */
static inline uint32_t sc_slot_of(uint32_t address, uint32_t slots)
{
    return (uint32_t)((uint64_t)(uint32_t)(address * 0x9e3779b1u) * slots >> 32);
}

/* The index stored for `key`, or SC_NONE. */
uint32_t sc_index_map_get(const struct sc_index_map *map, uint64_t key);

/* Stores `index` unless the key has one already. Returns the one that it has now. */
uint32_t sc_index_map_add(struct sc_index_map *map, uint64_t key, size_t index);

void sc_index_map_free(struct sc_index_map *map);

/* Orders uint32_t values, for sc_sort. */
int sc_compare_numbers(const void *left, const void *right);

#endif
