/* Which block is in which slot: the buckets, the predictions, and the choice of a victim. */
#ifndef SC_CORE_DATA_SLOTS_H
#define SC_CORE_DATA_SLOTS_H

#include "client/core/data/dcache.h"

#define SC_NO_SLOT UINT32_MAX

static inline struct sc_dcache_node *sc_slots_node(const struct sc_dcache *dcache, uint32_t slot)
{
    return (struct sc_dcache_node *)sc_dcache_word(dcache, dcache->layout.nodes) + slot;
}

static inline uint8_t *sc_slots_bytes(const struct sc_dcache *dcache, uint32_t slot)
{
    return dcache->core->config->cache + sc_dcache_slot_offset(&dcache->layout, slot);
}

static inline sc_device_address sc_slots_address(const struct sc_dcache *dcache, uint32_t slot)
{
    return dcache->core->config->cache_address +
           (uint32_t)sc_dcache_slot_offset(&dcache->layout, slot);
}

static inline sc_guest_address sc_slots_block(const struct sc_dcache *dcache, uint32_t slot)
{
    return sc_dcache_block_of(&dcache->layout, sc_slots_node(dcache, slot)->tag);
}

static inline struct sc_dcache_prediction *sc_slots_prediction(const struct sc_dcache *dcache,
                                                               uint32_t index)
{
    return (struct sc_dcache_prediction *)sc_dcache_word(dcache, dcache->layout.predictions) +
           index;
}

/* The pins end where the scache starts. */
static inline uint32_t sc_slots_first_pinned(const struct sc_dcache *dcache)
{
    return dcache->layout.dcache_slots - (dcache->pins.bytes >> dcache->layout.block_shift);
}

/* Empties every slot, bucket and prediction. */
void sc_slots_reset(struct sc_dcache *dcache);

/* The slot that holds the block, or SC_NO_SLOT. */
uint32_t sc_slots_find(const struct sc_dcache *dcache, sc_guest_address block);

/* Gives a slot another tag, which may be SC_TAG_EMPTY. */
void sc_slots_retag(struct sc_dcache *dcache, uint32_t slot, uint32_t tag);

/* Exchanges two slots' blocks. sc_slots_check_predictions() must follow before the guest runs. */
void sc_slots_swap(struct sc_dcache *dcache, uint32_t first, uint32_t second);

/* Drops the predictions whose block has moved. */
void sc_slots_check_predictions(struct sc_dcache *dcache);

/* A slot that may be emptied, and that no prediction names. */
uint32_t sc_slots_choose_victim(struct sc_dcache *dcache);

#endif
