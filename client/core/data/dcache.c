/* The traps: an access whose block is absent, clean or not whole, and sp outside its window. */
#include "client/core/data/dcache.h"

#include "client/core/data/blocks.h"
#include "client/core/data/messages.h"
#include "client/core/data/slots.h"
#include "shared/cache/clear.h"
#include "shared/cache/step_counts.h"

/* Slots in a row that hold blocks in a row. */
struct run {
    sc_guest_address address;
    uint32_t first_slot, slots;
};

int sc_dcache_init(struct sc_dcache *dcache, struct sc_core *core,
                   const struct sc_data_config *config)
{
    sc_clear_words(dcache, sizeof *dcache);
    if (!sc_dcache_layout_make(&dcache->layout, config->sizes))
        return SC_ERR_CONFIG;
    dcache->core = core;
    dcache->config = config;
    dcache->extension = (struct sc_hello_extension){sc_dcache_extend_hello, dcache};
    core->extension = &dcache->extension;
    sc_slots_reset(dcache);
    return 0;
}

/* Resident blocks go first, so that fetching the others cannot evict them. */
static int fill_run(struct sc_dcache *dcache, const struct run *run)
{
    uint32_t shift = dcache->layout.block_shift;
    for (uint32_t i = 0; i < run->slots; i++) {
        uint32_t slot = sc_slots_find(dcache, run->address + (i << shift));
        if (slot != SC_NO_SLOT)
            sc_slots_swap(dcache, slot, run->first_slot + i);
    }
    for (uint32_t i = 0, slot; i < run->slots; i++) {
        int status = sc_blocks_need(dcache, run->address + (i << shift), &slot);
        if (status)
            return status;
        sc_slots_swap(dcache, slot, run->first_slot + i);
        /* Stores to it are not checked, so any of them may have come. */
        sc_slots_node(dcache, run->first_slot + i)->tag &= ~(uint32_t)SC_TAG_CLEAN;
    }
    sc_slots_check_predictions(dcache);
    return 0;
}

/*
 * The window leaves sp as much room to fall as to rise. A block has only one place, so the window
 * either stops short of the pins, or takes them in where they are.
 */
static struct run choose_window(const struct sc_dcache *dcache, uint32_t sp)
{
    const struct sc_dcache_layout *layout = &dcache->layout;
    struct sc_data_range pins = dcache->pins;
    uint32_t shift = layout->block_shift, bytes = layout->scache_slots << shift;
    uint32_t start = sc_scache_window_start(layout, sp);
    uint32_t first_slot = layout->dcache_slots, pins_end = pins.address + pins.bytes;

    if (pins.bytes && pins_end - sp - 1 < pins.bytes + layout->stack_reach - 1) {
        start = sc_dcache_block_of(layout, sp);
        first_slot -= (pins_end - start) >> shift;
        bytes += pins_end - start;
    } else if (pins.bytes && pins_end - start <= sp - start) {
        start = pins_end;
    } else if (pins.bytes && pins.address - start < bytes) {
        start = pins.address - bytes;
    }
    return (struct run){start, first_slot, bytes >> shift};
}

uint32_t sc_dcache_guest_sp(const struct sc_dcache *dcache, uint32_t sp)
{
    return sp + *sc_dcache_word(dcache, SC_WORD_SP_DELTA);
}

static int move_window(struct sc_dcache *dcache, uint32_t *x)
{
    const struct sc_dcache_layout *layout = &dcache->layout;
    if (!layout->scache_slots)
        return 0;
    uint32_t sp = sc_dcache_guest_sp(dcache, x[SC_ISA_STACK_REGISTER]);
    struct run window = choose_window(dcache, sp);
    dcache->window_slot = window.first_slot;
    dcache->window_slots = window.slots;
    int status = fill_run(dcache, &window);
    if (status)
        return status;
    sc_device_address low = sc_slots_address(dcache, window.first_slot);
    *sc_dcache_word(dcache, SC_WORD_SP_DELTA) = window.address - low;
    *sc_dcache_word(dcache, SC_WORD_SP_LOW) = low;
    *sc_dcache_word(dcache, SC_WORD_SP_HIGH) =
        low + (window.slots << layout->block_shift) - layout->stack_reach;
    x[SC_ISA_STACK_REGISTER] = low + (sp - window.address);
    return 0;
}

int sc_dcache_start(struct sc_dcache *dcache, uint32_t *x)
{
    /* A server that knows no data cache has sent code that would run past it. */
    if (!dcache->knows_pins)
        return SC_ERR_CONFIG;
    struct run pins = {dcache->pins.address, sc_slots_first_pinned(dcache),
                       dcache->pins.bytes >> dcache->layout.block_shift};
    x[SC_ISA_DATA_BASE_REGISTER] =
        dcache->core->config->cache_address - SC_ISA_DATA_BASE_BELOW_TCACHE;
    int status = fill_run(dcache, &pins);
    return status ? status : move_window(dcache, x);
}

static int move_byte(struct sc_dcache *dcache, sc_guest_address address, bool is_write,
                     uint8_t *byte)
{
#if SC_CORE_EVENTS
    const struct sc_dcache_watch *watch = &dcache->watch;
    if (is_write && watch->admits_store && !watch->admits_store(watch->context, address)) {
        dcache->refused_address = address;
        return SC_ERR_CONSTANT;
    }
#endif
    uint8_t *at;
    int status = sc_dcache_reach(dcache, address, is_write, &at);
    if (status)
        return status;
    if (!at)
        *byte = dcache->config->touch(dcache->core->config->context, address, is_write ? byte : 0);
    else if (is_write)
        *at = *byte;
    else
        *byte = *at;
    return 0;
}

/* Carries out a load or store a byte at a time. Its blocks need not be resident at once. */
static int split_access(struct sc_dcache *dcache, uint32_t access, sc_guest_address address,
                        uint32_t *x)
{
    bool is_write = sc_isa_access_writes(access);
    uint32_t bytes = sc_isa_split_bytes(access);
    for (; dcache->split_bytes < bytes; dcache->split_bytes++) {
        SC_COUNT_STEPS(SPLIT_BYTE, 1);
        uint32_t shift = 8 * dcache->split_bytes;
        uint8_t byte = (uint8_t)(sc_isa_stored_value(access, x) >> shift);
        int status = move_byte(dcache, address + dcache->split_bytes, is_write, &byte);
        if (status)
            return status;
        dcache->split_value |= (uint32_t)byte << shift;
    }
    if (!is_write)
        sc_isa_finish_load(access, x, dcache->split_value);
    dcache->split_bytes = dcache->split_value = 0;
    return 0;
}

static int predict(struct sc_dcache *dcache, uint32_t index, sc_guest_address address,
                   bool is_write)
{
    const struct sc_config *config = dcache->core->config;
    uint8_t *at;
    int status = sc_dcache_reach(dcache, address, is_write, &at);
    if (status)
        return status;
    struct sc_dcache_prediction *prediction = sc_slots_prediction(dcache, index);
    prediction->block = sc_dcache_block_of(&dcache->layout, address);
    prediction->delta = at ? config->cache_address + (uint32_t)(at - config->cache) - address : 0;
    return 0;
}

static int serve_access(struct sc_dcache *dcache, uint32_t *x, sc_device_address *pc)
{
    const struct sc_config *config = dcache->core->config;
    sc_device_address site = x[SC_ISA_SCRATCH_REGISTER];
    sc_cache_offset offset = site - config->cache_address,
                    end = sc_tcache_end(&dcache->core->tcache);
    if (offset >= end || end - offset < SC_DESCRIPTOR_TO_ACCESS + SC_ISA_ACCESS_BYTES)
        return SC_ERR_NOT_EXIT;
    const uint8_t *descriptor = config->cache + offset;
    uint32_t index = descriptor[SC_DESCRIPTOR_PREDICTION];
    if (index >= dcache->layout.prediction_count)
        return SC_ERR_NOT_EXIT;

    uint32_t access = sc_load32(descriptor + SC_DESCRIPTOR_TO_ACCESS);
    sc_guest_address address = *sc_dcache_word(dcache, SC_WORD_ADDRESS);
    uint32_t last = address + descriptor[SC_DESCRIPTOR_LAST_BYTE];
    /* A misaligned atomic is left to fault by itself. */
    bool is_split =
        (address ^ last) >> dcache->layout.block_shift && !sc_isa_access_is_atomic(access);
    int status = is_split ? split_access(dcache, access, address, x)
                          : predict(dcache, index, address, sc_isa_access_writes(access));
    if (!status)
        *pc =
            site + (is_split ? SC_DESCRIPTOR_TO_ACCESS + SC_ISA_ACCESS_BYTES : SC_DESCRIPTOR_BYTES);
    return status;
}

int sc_dcache_trap(struct sc_dcache *dcache, uint32_t word, uint32_t *x, sc_device_address *pc)
{
    if (word == SC_TRAP_ACCESS)
        return serve_access(dcache, x, pc);
    if (word != SC_TRAP_STACK)
        return SC_ERR_NOT_EXIT;
    int status = move_window(dcache, x);
    if (!status)
        *pc += SC_ISA_EXIT_BYTES;
    return status;
}
