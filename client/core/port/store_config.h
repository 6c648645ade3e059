/* What a board gives the core for a store. */
#ifndef SC_CORE_PORT_STORE_CONFIG_H
#define SC_CORE_PORT_STORE_CONFIG_H

#include <stdbool.h>

#include "shared/cache/store/flash.h"

/*
 * Must stay in place while the client runs. The core programs and erases only while nothing is on
 * its way over the link.
 */
struct sc_store_config {
    struct sc_nor_flash flash;
    bool is_alone; /* there is no server and no link: the flash holds a packed image */
};

#endif
