/* A data cache's blocks of constants in the store's log: the hooks of these names. */
#ifndef SC_CORE_STORE_CONSTANTS_H
#define SC_CORE_STORE_CONSTANTS_H

#include "client/core/store/store.h"

bool sc_store_recall_block(struct sc_flash_store *store, sc_guest_address block, uint8_t *bytes,
                           uint32_t count);
void sc_store_keep_block(struct sc_flash_store *store, sc_guest_address block, const uint8_t *bytes,
                         uint32_t count);

#endif
