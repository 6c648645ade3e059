/* What a board gives the data cache. */
#ifndef SC_CORE_PORT_DATA_CONFIG_H
#define SC_CORE_PORT_DATA_CONFIG_H

#include "shared/cache/data/dcache_layout.h"

/* The dcache and the scache take the RAM just below sc_config.cache. It must stay in place. */
struct sc_data_config {
    struct sc_data_sizes sizes;
    /* Whether the board has registers in that range, which is then never cached. */
    bool (*has_registers)(void *context, sc_guest_address address, uint32_t bytes);
    /* The byte at an uncached address; it is first set to `*value` unless that is NULL. */
    uint8_t (*touch)(void *context, sc_guest_address address, const uint8_t *value);
};

#endif
