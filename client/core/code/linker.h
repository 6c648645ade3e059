/* Links exits and lookup slots to resident code, and undoes that before the code is evicted. */
#ifndef SC_CORE_CODE_LINKER_H
#define SC_CORE_CODE_LINKER_H

#include "client/core/code/core.h"

/* Reads the exit at `offset` into `core->wanted` and `core->site`, or returns SC_ERR_NOT_EXIT. */
int sc_linker_take_exit(struct sc_core *core, sc_cache_offset offset,
                        sc_guest_address return_register, sc_guest_address scratch_register);

/* If the wanted code is resident, links the site to it, sets `core->resume` and returns true. */
bool sc_linker_link(struct sc_core *core);

/* The tcache's eviction callback: afterwards nothing leads between `start` and `end`. */
void sc_linker_unlink(struct sc_tcache *tcache, sc_cache_offset start, sc_cache_offset end);

/* A policy's `detach`: as that, and nothing leads out of these partitions either. */
void sc_linker_detach(struct sc_tcache *tcache, sc_cache_offset start, sc_cache_offset end);

void sc_linker_clear_slot(struct sc_core *core, uint32_t slot);

#endif
