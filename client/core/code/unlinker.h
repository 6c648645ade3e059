/* Undoes the links and lookup slots that lead to code, before it is evicted or moved. */
#ifndef SC_CORE_CODE_UNLINKER_H
#define SC_CORE_CODE_UNLINKER_H

#include "client/core/code/core.h"

/* The tcache's eviction callback: afterwards nothing leads between `start` and `end`. */
void sc_unlinker_evict(struct sc_tcache *tcache, sc_cache_offset start, sc_cache_offset end);

/* A policy's `detach`: as that, and nothing leads out of these partitions either. */
void sc_unlinker_detach(struct sc_tcache *tcache, sc_cache_offset start, sc_cache_offset end);

#endif
