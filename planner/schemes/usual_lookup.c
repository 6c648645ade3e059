#include "planner/schemes/choose_lookup.h"

enum {
    SMALLEST_CACHE_WITH_TABLE = 2048,
    FEWEST_SLOTS = 8,
    FUNCTION_WEIGHT = 32, /* in further jumps of one function */
    /* A cache that holds the code so many times has room to spare. */
    ROOMY_CACHE_RATIO = 4,
};

/* The parts of the cache that the table and the routines may take. */
struct shares {
    uint32_t table_divisor, routines_divisor, fewest_slots_for_two_ways;
};

static const struct shares ROOMY_SHARES = {12, 10, 24};
static const struct shares SHARES[] = {
    [SC_LOOKUP_SCANT] = {128, 64, 32},
    [SC_LOOKUP_MODEST] = {32, 28, 32},
    [SC_LOOKUP_AMPLE] = {16, 10, 24},
};

/*
 * For each register, the functions that jump through it or have a callee return through it, and the
 * times that training did so.
 */
static void count_users(const struct sc_analysis *analysis, uint64_t users[SC_KEY_REGISTERS])
{
    const struct sc_code_map *map = &analysis->map;
    sc_guest_address last_user[SC_KEY_REGISTERS] = {0};
    for (size_t i = 0; i < map->blocks.count; i++) {
        const struct sc_block *block = &map->blocks.items[i];
        uint8_t key =
            block->transfer.kind == SC_TRANSFER_CALL ? block->transfer.link : block->transfer.key;
        if (!(map->isa->key_registers >> key & 1))
            continue;
        bool is_new_function = !users[key] || last_user[key] != block->function;
        users[key] += (is_new_function ? FUNCTION_WEIGHT : 1) +
                      FUNCTION_WEIGHT * analysis->heat.blocks[i].runs;
        last_user[key] = block->function;
    }
}

/* Takes the register with the most users off the list, or returns 0 if none is left. */
static uint8_t take_most_used(uint64_t users[SC_KEY_REGISTERS])
{
    uint8_t most = 0;
    for (uint32_t key = 1; key < SC_KEY_REGISTERS; key++)
        most = users[key] > users[most] ? (uint8_t)key : most;
    users[most] = 0;
    return most;
}

struct sc_lookup_choice sc_usual_lookup(const struct sc_analysis *analysis, uint32_t cache_bytes,
                                        uint32_t code_bytes, enum sc_lookup_allowance allowance)
{
    const struct sc_code_map *map = &analysis->map;
    struct sc_lookup_choice choice = {0};
    if (cache_bytes < SMALLEST_CACHE_WITH_TABLE)
        return choice;
    struct shares shares =
        cache_bytes / ROOMY_CACHE_RATIO >= code_bytes ? ROOMY_SHARES : SHARES[allowance];
    uint32_t most_slots = SC_MAX(cache_bytes / shares.table_divisor / SC_SLOT_BYTES, FEWEST_SLOTS);
    uint32_t slots = 1u << (31 - __builtin_clz(most_slots));
    uint8_t ways = most_slots < shares.fewest_slots_for_two_ways ? 1
                   : slots <= 2 * SC_TABLE_MOST_SLOTS            ? 2
                                                                 : SC_TABLE_MOST_WAYS;
    choice.slots = SC_MIN(slots / ways, SC_TABLE_MOST_SLOTS);
    choice.ways[map->isa->return_register] = ways;

    uint64_t users[SC_KEY_REGISTERS] = {0};
    count_users(analysis, users);
    users[map->isa->return_register] = 0;
    uint8_t keys[SC_KEY_REGISTERS], key_count = 0;
    while ((keys[key_count] = take_most_used(users)))
        key_count++;
    /* Every register gets a first way before any gets a second, but for the commonest. */
    uint32_t most_bytes =
        sc_table_keys_at(choice.slots, ways) + cache_bytes / shares.routines_divisor;
    for (uint8_t way = 1; way <= ways; way++) {
        for (uint8_t i = 0; i < key_count; i++) {
            struct sc_lookup_choice wider = choice;
            wider.ways[keys[i]] = i == 0 && allowance == SC_LOOKUP_AMPLE ? ways : way;
            if (sc_lookup_choice_bytes(&wider, map->isa) > most_bytes)
                return choice;
            choice = wider;
        }
    }
    return choice;
}
