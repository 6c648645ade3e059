/* Between a data cache's sizes and the message that names them. */
#ifndef SC_PROTO_DATA_CACHE_H
#define SC_PROTO_DATA_CACHE_H

#include "proto/softcache.pb-c.h"
#include "shared/cache/data/dcache_layout.h"

/* Zeros if `message` is NULL. */
static inline struct sc_data_sizes sc_data_sizes_from_wire(const Sc__Wire__DataCache *message)
{
    if (!message)
        return (struct sc_data_sizes){0};
    return (struct sc_data_sizes){message->dcache_bytes, message->scache_bytes,
                                  message->constants_only};
}

static inline Sc__Wire__DataCache sc_data_sizes_to_wire(struct sc_data_sizes sizes)
{
    Sc__Wire__DataCache message = SC__WIRE__DATA_CACHE__INIT;
    message.has_dcache_bytes = message.has_scache_bytes = message.has_constants_only = true;
    message.dcache_bytes = sizes.dcache_bytes;
    message.scache_bytes = sizes.scache_bytes;
    message.constants_only = sizes.holds_constants_only;
    return message;
}

#endif
