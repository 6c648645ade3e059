/* The code at the start of the tcache that finds the target of an indirect jump in a table. */
#ifndef SC_PARTITION_LOOKUP_H
#define SC_PARTITION_LOOKUP_H

#include "shared/base/bytes.h"
#include "shared/cache/addresses.h"

struct sc_lookup {
    uint32_t slots;              /* a power of two; 0 if every indirect jump traps */
    sc_cache_offset jump_offset; /* of the routine for other jumps; 0 if only returns have one */
    sc_bytes code;               /* the routine for returns comes first; the table follows */
};

/* The table length for a cache, given the bytes of guest code that will run. */
uint32_t sc_lookup_slots_for(uint32_t cache_bytes, uint32_t code_bytes);

/* What the routines and the table take from the cache. */
uint32_t sc_lookup_bytes(const struct sc_lookup *lookup);

#endif
