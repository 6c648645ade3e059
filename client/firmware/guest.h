/* What a file in memory/ provides: the guest with all its data in RAM, or with a data cache. */
#ifndef SC_FIRMWARE_GUEST_H
#define SC_FIRMWARE_GUEST_H

#include "client/core/softcache.h"
#include "shared/guest_calls/calls.h"

/* The board as the guest's system calls see it. */
extern const struct sc_calls sc_guest_calls;

/* Completes `config`, connects, and gives the guest a stack. Returns the pc. */
uint32_t sc_guest_start(struct sc_config *config, uint32_t *registers);

/* Serves the trap at `*pc` if it is the data cache's, and returns whether it was. */
bool sc_guest_serve_data_trap(uint32_t *registers, uint32_t *pc);

/* The guest's sp, given the real one. */
uint32_t sc_guest_sp(uint32_t sp);

#endif
