/*
 * A store for firmware that is built with SC_CORE_STORE. With one, the start succeeds without a
 * server if the flash holds a release for this device, and the link is tried again at the first
 * miss.
 */
#ifndef SC_CORE_SOFTCACHE_STORE_H
#define SC_CORE_SOFTCACHE_STORE_H

#include "client/core/port/store_config.h"
#include "client/core/softcache.h"
#include "shared/cache/store/release.h"

enum sc_store_lack {
    SC_STORE_LACKS_CODE,
    SC_STORE_LACKS_DATA, /* a block for the data cache */
    SC_STORE_LACKS_PLACE /* of an exception in a partition, which only a server knows */
};

/* Call it before the start. */
void sc_client_store_offer(const struct sc_store_config *config);

/* After SC_ERR_NOT_STORED: what is wrong with the image. SC_RELEASE_SOUND if it lacks a part. */
enum sc_release_state sc_client_store_state(void);

/* In that case: which part, and its guest address. */
enum sc_store_lack sc_client_store_lack(sc_guest_address *address);

#endif
