#include "planner/partition/lookup.h"

#include "shared/cache/format.h"

enum {
    SMALLEST_CACHE_WITH_TABLE = 2048,
    SMALLEST_CACHE_WITH_WIDE_TABLE = 24 << 10,
    MOST_SLOTS = 4096,
};

uint32_t sc_lookup_slots_for(uint32_t cache_bytes, uint32_t code_bytes)
{
    if (cache_bytes < SMALLEST_CACHE_WITH_TABLE)
        return 0;
    /* A trap costs microseconds and a miss milliseconds, so only spare room goes to the table. */
    uint32_t spare_share = cache_bytes >= SMALLEST_CACHE_WITH_WIDE_TABLE ? 4 : 16;
    uint32_t table_bytes = cache_bytes / (cache_bytes / 4 >= code_bytes ? spare_share : 32);
    uint32_t slots = 1u << (31 - __builtin_clz(table_bytes / SC_SLOT_BYTES));
    return SC_MIN(slots, MOST_SLOTS);
}

uint32_t sc_lookup_bytes(const struct sc_lookup *lookup)
{
    return (uint32_t)lookup->code.count + lookup->slots * SC_SLOT_BYTES;
}
