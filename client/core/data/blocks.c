#include "client/core/data/blocks.h"

#include "client/core/data/messages.h"
#include "client/core/data/slots.h"
#include "client/core/data/stored_blocks.h"
#include "shared/cache/clear.h"
#include "shared/cache/step_counts.h"

static bool any_holds(const struct sc_data_range *ranges, uint32_t count, sc_guest_address address)
{
    for (uint32_t i = 0; i < count; i++) {
        SC_COUNT_STEPS(RANGE_CHECKED, 1);
        if (sc_data_range_holds(ranges[i], address))
            return true;
    }
    return false;
}

bool sc_blocks_is_constant(const struct sc_dcache *dcache, sc_guest_address address)
{
    return any_holds(dcache->constants, dcache->constant_count, address);
}

bool sc_blocks_is_all_constant(const struct sc_dcache *dcache, sc_guest_address block)
{
    for (uint32_t i = 0; i < dcache->constant_count; i++) {
        SC_COUNT_STEPS(RANGE_CHECKED, 1);
        if (sc_data_range_holds(dcache->constants[i], block))
            return sc_data_range_holds(dcache->constants[i],
                                       block + dcache->layout.block_bytes - 1);
    }
    return false;
}

static bool is_remote(const struct sc_dcache *dcache, sc_guest_address block)
{
    return any_holds(dcache->remote, dcache->remote_count, block >> dcache->layout.block_shift);
}

bool sc_blocks_is_local(const struct sc_dcache *dcache, sc_guest_address block)
{
    if (dcache->layout.sizes.holds_constants_only)
        return !sc_blocks_is_constant(dcache, block);
    return block == SC_IDLE_BLOCK ||
           dcache->config->has_registers(dcache->core->config->context, block,
                                         dcache->layout.block_bytes);
}

static int32_t gap_after(const struct sc_data_range *range)
{
    return (int32_t)(range[1].address - range->address - range->bytes);
}

/* Joins the two closest ranges if they touch, or if there are too many. Returns whether it did. */
static bool join_closest(struct sc_dcache *dcache)
{
    struct sc_data_range *last = dcache->remote + dcache->remote_count - 1;
    struct sc_data_range *best = dcache->remote;
    SC_COUNT_STEPS(RANGE_CHECKED, dcache->remote_count);
    if (best == last)
        return false;
    for (struct sc_data_range *range = best; range < last; range++) {
        if (gap_after(range) < gap_after(best))
            best = range;
    }
    if (gap_after(best) > 0 && dcache->remote_count <= SC_DCACHE_REMOTE_RANGES)
        return false;
    uint32_t joined = best[1].address + best[1].bytes - best->address;
    if (joined > best->bytes)
        best->bytes = joined;
    for (best++; best < last; best++)
        *best = best[1];
    dcache->remote_count--;
    return true;
}

/* The list may take in blocks that are still zeros, which costs only a needless fetch. */
static void note_remote(struct sc_dcache *dcache, sc_guest_address address, uint32_t bytes)
{
    uint32_t first = address >> dcache->layout.block_shift;
    uint32_t last = (address + bytes - 1) >> dcache->layout.block_shift;
    uint32_t at = dcache->remote_count++;
    for (; at && dcache->remote[at - 1].address > first; at--)
        dcache->remote[at] = dcache->remote[at - 1];
    dcache->remote[at] = (struct sc_data_range){first, last + 1 - first};
    while (join_closest(dcache))
        continue;
}

static int claim_pins(struct sc_dcache *dcache, struct sc_data_range pins)
{
    const struct sc_dcache_layout *layout = &dcache->layout;
    if ((pins.address | pins.bytes) & (layout->block_bytes - 1) ||
        pins.bytes >> layout->block_shift > layout->most_pinned_blocks)
        return -1;
    /* A welcome that was cut short starts again here. */
    dcache->constant_count = dcache->remote_count = 0;
    dcache->pins = pins;
    dcache->knows_pins = true;
    return 0;
}

int sc_dcache_claim(struct sc_dcache *dcache, uint32_t kind, sc_guest_address address,
                    uint32_t bytes)
{
    struct sc_data_range range = {address, bytes};
    if (kind == SC_EXTENT_NONE || kind == SC_EXTENT_DATA || kind == SC_EXTENT_ZERO ||
        kind == SC_EXTENT_CODE)
        return 0;
    if (kind == SC_EXTENT_PINNED)
        return claim_pins(dcache, range);
    if ((kind != SC_EXTENT_CONSTANT && kind != SC_EXTENT_REMOTE) || !bytes ||
        address + (bytes - 1) < address)
        return -1;
    if (kind == SC_EXTENT_CONSTANT) {
        if (dcache->constant_count == SC_MOST_CONSTANT_RANGES)
            return -1;
        dcache->constants[dcache->constant_count++] = range;
    }
    note_remote(dcache, address, bytes);
    return 0;
}

/* Zeros that the server has never heard of can simply be dropped. */
static bool needs_write_back(const struct sc_dcache *dcache, uint32_t slot)
{
    if (sc_slots_node(dcache, slot)->tag & (SC_TAG_CLEAN | SC_TAG_EMPTY))
        return false;
    if (is_remote(dcache, sc_slots_block(dcache, slot)))
        return true;
    const uint32_t *words = (const uint32_t *)sc_slots_bytes(dcache, slot);
    SC_COUNT_STEPS(BLOCK_WORD_READ, dcache->layout.block_bytes / sizeof *words);
    uint32_t bits = 0;
    for (uint32_t i = 0; i < dcache->layout.block_bytes / sizeof *words; i++)
        bits |= words[i];
    return bits;
}

void sc_blocks_finish_exchange(struct sc_dcache *dcache)
{
    const struct sc_dcache_exchange *exchange = &dcache->exchange;
    SC_COUNT_STEPS(BLOCK_REPLACED, 1);
    bool is_zeros = !exchange->fetches && !(SC_CORE_STORE && exchange->is_recalled);
    SC_COUNT_STEPS(BLOCK_WORD_READ, is_zeros ? dcache->layout.block_bytes / 4 : 0);
    if (is_zeros)
        sc_clear_words(sc_slots_bytes(dcache, dcache->spare), dcache->layout.block_bytes);
    uint32_t hidden = sc_blocks_is_local(dcache, exchange->block) ? SC_TAG_HIDDEN : 0;
    sc_slots_retag(dcache, exchange->victim, SC_TAG_EMPTY);
    sc_slots_retag(dcache, dcache->spare, exchange->block | hidden | SC_TAG_CLEAN);
    dcache->spare = exchange->victim;
}

int sc_blocks_need(struct sc_dcache *dcache, sc_guest_address block, uint32_t *slot)
{
    struct sc_dcache_exchange *exchange = &dcache->exchange;
    SC_COUNT_STEPS(BLOCK_NEEDED, 1);
    *slot = sc_slots_find(dcache, block);
    if (*slot != SC_NO_SLOT)
        return 0;
    exchange->block = block;
    exchange->victim = sc_slots_choose_victim(dcache);
    exchange->fetches = is_remote(dcache, block);
    if (SC_CORE_STORE) {
        exchange->is_recalled = exchange->fetches && sc_stored_blocks_recall(dcache);
        exchange->fetches &= !exchange->is_recalled;
    }
    exchange->writes_back = needs_write_back(dcache, exchange->victim);
    /* Noted now, since the server may get the block even if its answer is lost. */
    if (exchange->writes_back)
        note_remote(dcache, sc_slots_block(dcache, exchange->victim), 1);
    if (exchange->fetches || exchange->writes_back)
        return sc_dcache_begin_exchange(dcache);
    *slot = dcache->spare;
    sc_blocks_finish_exchange(dcache);
    return 0;
}

int sc_dcache_reach(struct sc_dcache *dcache, sc_guest_address address, bool is_write, uint8_t **at)
{
    sc_guest_address block = sc_dcache_block_of(&dcache->layout, address), slot;
    SC_COUNT_STEPS(DATA_REACH, 1);
    *at = 0;
    if (is_write && sc_blocks_is_constant(dcache, address)) {
        dcache->refused_address = address;
        return SC_ERR_CONSTANT;
    }
    if (sc_blocks_is_local(dcache, block))
        return 0;
    int status = sc_blocks_need(dcache, block, &slot);
    if (status)
        return status;
    if (is_write)
        sc_slots_node(dcache, slot)->tag &= ~(uint32_t)SC_TAG_CLEAN;
    *at = sc_slots_bytes(dcache, slot) + (address - block);
    return 0;
}
