/* The code at the start of the tcache that finds the target of an indirect jump in a table. */
#ifndef SC_ISA_RV32_LOOKUP_H
#define SC_ISA_RV32_LOOKUP_H

#include "shared/base/bytes.h"

struct sc_lookup {
    uint32_t slots;        /* a power of two; 0 if every indirect jump traps */
    uint32_t jump_offset;  /* of the routine for targets in tp; 0 if only returns have one */
    uint32_t extra_offset; /* of the other code that it was built with */
    sc_bytes code;         /* the routine for targets in ra comes first; the table follows */
};

/* The table length for a cache, given the bytes of guest code that will run. */
uint32_t sc_lookup_slots_for(uint32_t cache_bytes, uint32_t code_bytes);

/*
 * `slots` is 0, or a power of two from 2 up. `extra` is position-independent code to put after the
 * routines. The caller frees `code.items`.
 */
struct sc_lookup sc_lookup_build(uint32_t slots, const sc_bytes *extra);

/* What the routines and the table take from the cache. */
uint32_t sc_lookup_bytes(const struct sc_lookup *lookup);

#endif
