/* The guest's share of the board's RAM, in which an address means what it says. */
#ifndef SC_FIRMWARE_RAM_H
#define SC_FIRMWARE_RAM_H

#include "client/core/softcache.h"
#include "shared/guest_calls/calls.h"

extern const struct sc_call_memory sc_ram;

/* Gives the guest the RAM that the cache leaves. `config` must stay in place. */
void sc_ram_open(struct sc_config *config);

/* The core's claim callback, which that sets. */
int sc_ram_claim(void *context, enum sc_extent_kind kind, uint32_t address, uint32_t bytes,
                 uint8_t **bytes_at);

/* Puts the arguments on a stack, and returns sp. */
uint32_t sc_ram_make_stack(void);

/* Those of `sc_ram`, for a data cache that leaves the variables here. */
void sc_ram_grant(void *context, uint32_t address, uint32_t size);
bool sc_ram_is_variable(void *context, uint32_t address);

#endif
