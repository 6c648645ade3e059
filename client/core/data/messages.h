/* The data cache's messages. It reads their replies itself, so that none can touch the tcache. */
#ifndef SC_CORE_DATA_MESSAGES_H
#define SC_CORE_DATA_MESSAGES_H

#include "client/core/data/dcache.h"

/* Appends Request.data_cache at `end`, and returns the new end. */
uint8_t *sc_dcache_extend_hello(struct sc_core_extension *extension, uint8_t *end);

/* Sends `dcache->exchange`. Returns as a step does. */
int sc_dcache_request(struct sc_dcache *dcache);

#endif
