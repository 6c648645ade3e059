/* Makes the table that shared/cache/codec/packing.h describes. */
#ifndef SC_SCHEMES_PACKING_TABLE_H
#define SC_SCHEMES_PACKING_TABLE_H

#include "planner/partition/layout.h"

/* A partition's code, without its entries. */
sc_bytes sc_partition_code(const struct sc_partition *partition);

/*
 * The table that makes itself and `cache_bytes` of the layout's code smallest together, within
 * `most_bytes`. It goes by the code that training ran, if any. The caller frees `items`.
 */
sc_bytes sc_packing_table_build(const struct sc_layout *layout, uint32_t cache_bytes,
                                uint32_t most_bytes);

#endif
