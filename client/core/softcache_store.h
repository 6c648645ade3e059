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

/* Call it before the start. */
void sc_client_store_offer(const struct sc_store_config *config);

/* After SC_ERR_NOT_STORED: what is wrong with the image. SC_RELEASE_SOUND if it only lacks code. */
enum sc_release_state sc_client_store_state(void);

#endif
