#include "shared/measure/trap_prices.h"

enum search {
    UNINDEXED,
    INDEXED,
    SEARCHES
};

enum price {
    ROUTINE_LINK,
    LINK,
    LOOKUP,
    MISS,
    PARTITION,
    REPLY_BYTE,
    PLACED_BYTE,
    EVICTION,
    PRICES
};

struct terms {
    double fixed, per_used_kb, per_held_partition;
};

/* tests/bench/fit_costs.py writes these numbers. */
/* clang-format off */
static const struct terms table[SEARCHES][PRICES] = {
    [UNINDEXED][ROUTINE_LINK] = {142.2, 0.0, 0.0},
    [UNINDEXED][LINK] = {267.7, 101.1, 1.8},
    [UNINDEXED][LOOKUP] = {182.3, 136.3, 2.1},
    [UNINDEXED][MISS] = {0.0, 0.0, 35.6},
    [UNINDEXED][PARTITION] = {0.0, 0.0, 0.0},
    [UNINDEXED][REPLY_BYTE] = {5.8, 0.0, 0.0},
    [UNINDEXED][PLACED_BYTE] = {9.6, 0.0, 0.0},
    [UNINDEXED][EVICTION] = {0.0, 1043.8, 47.8},
    [INDEXED][ROUTINE_LINK] = {142.2, 0.0, 0.0},
    [INDEXED][LINK] = {308.1, 29.5, 0.0},
    [INDEXED][LOOKUP] = {355.5, 22.1, 0.1},
    [INDEXED][MISS] = {0.0, 0.0, 0.1},
    [INDEXED][PARTITION] = {706.1, 0.0, 0.0},
    [INDEXED][REPLY_BYTE] = {0.0, 0.0, 0.0},
    [INDEXED][PLACED_BYTE] = {10.0, 0.0, 0.0},
    [INDEXED][EVICTION] = {30.2, 132.4, 0.0},
};
/* clang-format on */

struct sc_trap_prices sc_trap_prices_for(uint32_t used_bytes, uint32_t partition_bytes,
                                         bool has_index)
{
    double price[PRICES];
    for (enum price i = 0; i < PRICES; i++) {
        struct terms terms = table[has_index ? INDEXED : UNINDEXED][i];
        price[i] = terms.fixed + terms.per_used_kb * used_bytes / 1024 +
                   terms.per_held_partition * used_bytes / partition_bytes;
    }
    return (struct sc_trap_prices){
        .routine_link = price[ROUTINE_LINK],
        .link = price[LINK],
        .lookup = price[LOOKUP],
        .miss = price[MISS],
        .partition = price[PARTITION],
        .reply_byte = price[REPLY_BYTE],
        .placed_byte = price[PLACED_BYTE],
        .eviction = price[EVICTION],
    };
}
