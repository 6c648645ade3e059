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
    EVICTED_BYTE,
    PRICES
};

struct terms {
    double fixed, per_used_kb, per_held_partition, per_partition_kb;
};

/* tests/bench/fit_costs.py writes these numbers. */
/* clang-format off */
static const struct terms table[SEARCHES][PRICES] = {
    [UNINDEXED][ROUTINE_LINK] = {142.97, 0.00, 0.00, 0.00},
    [UNINDEXED][LINK] = {198.52, 0.00, 3.67, 1771.16},
    [UNINDEXED][LOOKUP] = {273.35, 85.44, 1.20, 442.09},
    [UNINDEXED][MISS] = {0.00, 0.00, 0.00, 9357.72},
    [UNINDEXED][PARTITION] = {0.00, 181.11, 15.19, 0.00},
    [UNINDEXED][REPLY_BYTE] = {0.00, 0.00, 0.00, 0.00},
    [UNINDEXED][PLACED_BYTE] = {5.07, 0.00, 0.00, 0.00},
    [UNINDEXED][EVICTION] = {0.00, 0.00, 81.40, 0.00},
    [UNINDEXED][EVICTED_BYTE] = {0.00, 9.51, 0.00, 29.44},
    [INDEXED][ROUTINE_LINK] = {142.97, 0.00, 0.00, 0.00},
    [INDEXED][LINK] = {371.37, 2.60, 0.27, 267.78},
    [INDEXED][LOOKUP] = {423.94, 0.00, 0.18, 346.48},
    [INDEXED][MISS] = {582.46, 0.00, 0.00, 12.61},
    [INDEXED][PARTITION] = {120.13, 0.00, 0.00, 0.00},
    [INDEXED][REPLY_BYTE] = {0.00, 0.00, 0.00, 0.00},
    [INDEXED][PLACED_BYTE] = {8.85, 0.00, 0.00, 0.00},
    [INDEXED][EVICTION] = {131.59, 0.00, 0.00, 0.00},
    [INDEXED][EVICTED_BYTE] = {2.50, 0.00, 0.10, 0.00},
};
/* clang-format on */

struct sc_trap_prices sc_trap_prices_for(uint32_t used_bytes, uint32_t partition_bytes,
                                         bool has_index)
{
    double price[PRICES];
    for (enum price i = 0; i < PRICES; i++) {
        struct terms terms = table[has_index ? INDEXED : UNINDEXED][i];
        price[i] = terms.fixed + terms.per_used_kb * used_bytes / 1024 +
                   terms.per_held_partition * used_bytes / partition_bytes +
                   terms.per_partition_kb * partition_bytes / 1024;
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
        .evicted_byte = price[EVICTED_BYTE],
    };
}
