/* The waiting that softcache.h and softcache_data.h wrap around a step. */
#ifndef SC_CORE_EXCHANGE_H
#define SC_CORE_EXCHANGE_H

#include "client/core/code/core.h"
#include "client/core/softcache.h"

/*
 * Reads replies, and reconnects when it must, until `status` is 0 or an error that lasts. Inlined,
 * its two callbacks become direct calls, which keeps the flash small and the stack bound known.
 */
__attribute__((always_inline)) static inline int sc_finish_exchange(const struct sc_config *config,
                                                                    int status,
                                                                    int (*receive)(void),
                                                                    int (*hello)(void))
{
    uint32_t attempts = 0;
    uint32_t bad_replies = 0;
    while (status) {
        if (status == SC_CORE_AWAITS_REPLY) {
            status = receive();
            continue;
        }
        if (status < SC_ERR_TAG)
            return status;
        if (status != SC_ERR_LINK && ++bad_replies == SC_CORE_MAX_BAD_REPLIES)
            return status;
        if (config->reconnect(config->context, attempts++) < 0)
            return status;
        status = hello();
    }
    return 0;
}

#endif
