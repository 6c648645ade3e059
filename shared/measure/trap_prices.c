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
    [UNINDEXED][ROUTINE_LINK] = {142.31, 0.00, 0.00, 0.00},
    [UNINDEXED][LINK] = {198.79, 0.00, 3.67, 1771.60},
    [UNINDEXED][LOOKUP] = {273.50, 86.28, 1.16, 436.91},
    [UNINDEXED][MISS] = {0.00, 0.00, 0.00, 9492.62},
    [UNINDEXED][PARTITION] = {0.00, 190.58, 15.35, 2.24},
    [UNINDEXED][REPLY_BYTE] = {0.00, 0.00, 0.00, 0.00},
    [UNINDEXED][PLACED_BYTE] = {4.90, 0.00, 0.00, 0.00},
    [UNINDEXED][EVICTION] = {0.00, 0.00, 78.73, 0.00},
    [UNINDEXED][EVICTED_BYTE] = {0.00, 9.95, 0.00, 23.51},
    [INDEXED][ROUTINE_LINK] = {142.31, 0.00, 0.00, 0.00},
    [INDEXED][LINK] = {327.18, 1.43, 0.53, 589.49},
    [INDEXED][LOOKUP] = {339.11, 5.95, 0.37, 662.38},
    [INDEXED][MISS] = {409.34, 6.29, 0.00, 525.99},
    [INDEXED][PARTITION] = {383.51, 0.00, 0.00, 0.00},
    [INDEXED][REPLY_BYTE] = {0.00, 0.00, 0.00, 0.00},
    [INDEXED][PLACED_BYTE] = {7.57, 0.00, 0.00, 0.00},
    [INDEXED][EVICTION] = {0.00, 0.00, 0.00, 0.00},
    [INDEXED][EVICTED_BYTE] = {2.57, 0.00, 0.11, 0.00},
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
