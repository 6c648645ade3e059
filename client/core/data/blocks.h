/* Where a block comes from and goes to: the server, the board, or nowhere if it is all zeros. */
#ifndef SC_CORE_DATA_BLOCKS_H
#define SC_CORE_DATA_BLOCKS_H

#include "client/core/data/dcache.h"

bool sc_blocks_is_constant(const struct sc_dcache *dcache, sc_guest_address address);

/* Whether the guest can write to no byte of the block. */
bool sc_blocks_is_all_constant(const struct sc_dcache *dcache, sc_guest_address block);

/* Whether accesses to the block go to the board as they are. */
bool sc_blocks_is_local(const struct sc_dcache *dcache, sc_guest_address block);

/* A step: makes the block resident, and sets `*slot` to its place. */
int sc_blocks_need(struct sc_dcache *dcache, sc_guest_address block, uint32_t *slot);

/* Once the exchange has been answered: the block is resident, and the victim is the spare. */
void sc_blocks_finish_exchange(struct sc_dcache *dcache);

#endif
