/* Partitions between the tcache and the store's log. */
#ifndef SC_CORE_STORE_CODE_H
#define SC_CORE_STORE_CODE_H

#include "client/core/store/store.h"

/* The hook of that name. */
bool sc_store_refill(struct sc_core *core);

/* Adds a record to the log, if it has room. One that has long been full is emptied. */
void sc_store_keep(struct sc_flash_store *store, struct sc_record_head *head, const uint8_t *body);

/* Keeps the partitions of a reply that has passed, before any of them is linked. */
void sc_store_keep_arrivals(struct sc_core *core);

#endif
