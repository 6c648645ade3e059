/* The data cache's requests, and the fields that it takes from replies: none can touch the tcache.
 */
#ifndef SC_CORE_DATA_MESSAGES_H
#define SC_CORE_DATA_MESSAGES_H

#include "client/core/data/dcache.h"

/* The hello extension of the dcache that is `owner`. */
uint8_t *sc_dcache_extend_hello(const void *owner, uint8_t *end);

/* Sends `dcache->exchange`, after a hello if there has been none. Returns as a step does. */
int sc_dcache_begin_exchange(struct sc_dcache *dcache);

#endif
