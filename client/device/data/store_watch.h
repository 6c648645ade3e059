/*
 * Holds stores into a data cache to the rules that the guest's memory has for code. A block may
 * mix instructions with variables, and stores to the pins and the scache have no checks, so the
 * machine follows the real stores, and takes each back to the guest's address.
 */
#ifndef SC_DEVICE_DATA_STORE_WATCH_H
#define SC_DEVICE_DATA_STORE_WATCH_H

#include "client/core/data/dcache.h"
#include "shared/machine/machine.h"

/* Call it whenever the machine's device RAM has been set. */
void sc_store_watch_attach(struct sc_dcache *dcache, struct sc_machine *machine);

/* Call it before the reply to a request for a block is read. */
void sc_store_watch_note_exchange(const struct sc_dcache *dcache, struct sc_machine *machine);

#endif
