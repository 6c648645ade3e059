/* Where RV32 code that checks its loads and stores meets the data cache. */
#ifndef SC_CACHE_ARCH_RV32_DATA_CHECKS_H
#define SC_CACHE_ARCH_RV32_DATA_CHECKS_H

#include "shared/cache/arch/rv32/exits.h"

enum {
    /* gp points so far below the tcache, which leaves the check routines in its reach too. */
    SC_GP_BELOW_TCACHE = 1536,
};

/*
 * A check routine returns to a descriptor, which the site's access follows:
 *   | lui x0, prediction: 8, bytes less one: 8, 0: 4 | lw tp | c.add tp | the load or store |
 */
enum {
    SC_DESCRIPTOR_LAST_BYTE = 2,
    SC_DESCRIPTOR_PREDICTION = 3,
    SC_DESCRIPTOR_BYTES = 4,
    SC_DESCRIPTOR_TO_ACCESS = 10,
};

/* Service words for the data cache. The access trap has the descriptor's address in tp. */
enum {
    SC_TRAP_ACCESS = 16 << 20 | SC_SERVICE_OPCODE,
    SC_TRAP_STACK = 17 << 20 | SC_SERVICE_OPCODE,
    SC_TRAP_CHANGES_GP = 18 << 20 | SC_SERVICE_OPCODE, /* a fault, for the board to report */
};

#endif
