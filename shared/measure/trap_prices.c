#include "shared/measure/trap_prices.h"

struct sc_trap_prices sc_trap_prices_for(uint32_t used_bytes, uint32_t partition_bytes,
                                         bool has_index)
{
    double partitions = (double)used_bytes / partition_bytes;
    double search = has_index ? 150 + used_bytes / 100.0 : (15 * partitions + used_bytes / 5.0) / 2;
    return (struct sc_trap_prices){
        .routine_link = 150,
        .link = 230 + search,
        .lookup = 200 + search,
        .miss = 600 + 2 * search,
        .partition = 400,
        .byte = 14,
        .eviction = has_index ? 300 + used_bytes / 20.0 : 3.0 * used_bytes,
        .service = 250,
    };
}
