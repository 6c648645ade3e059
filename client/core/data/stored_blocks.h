/* Blocks of constants in a store. In a core that is built without one, this is no code. */
#ifndef SC_CORE_DATA_STORED_BLOCKS_H
#define SC_CORE_DATA_STORED_BLOCKS_H

#include "client/core/code/store_hooks.h"
#include "client/core/data/blocks.h"
#include "client/core/data/slots.h"

/* Reads the exchange's block into the spare slot. Returns whether the store has it. */
static inline bool sc_stored_blocks_recall(struct sc_dcache *dcache)
{
#if SC_CORE_STORE && SC_CORE_DATA
    struct sc_store_hooks *store = dcache->core->store;
    return store && sc_blocks_is_all_constant(dcache, dcache->exchange.block) &&
           store->recall_block(store->owner, dcache->exchange.block,
                               sc_slots_bytes(dcache, dcache->spare), dcache->layout.block_bytes);
#else
    (void)dcache;
    return false;
#endif
}

/* Keeps the block in the spare slot, whose tag has passed, unless the guest can write to it. */
static inline void sc_stored_blocks_keep(struct sc_dcache *dcache)
{
#if SC_CORE_STORE && SC_CORE_DATA
    struct sc_store_hooks *store = dcache->core->store;
    if (store && sc_blocks_is_all_constant(dcache, dcache->exchange.block))
        store->keep_block(store->owner, dcache->exchange.block,
                          sc_slots_bytes(dcache, dcache->spare), dcache->layout.block_bytes);
#else
    (void)dcache;
#endif
}

#endif
