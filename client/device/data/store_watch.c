#include "client/device/data/store_watch.h"

#include "client/core/data/slots.h"

static bool find_original(void *context, uint32_t address, uint32_t *original)
{
    const struct sc_dcache *dcache = context;
    const struct sc_dcache_layout *layout = &dcache->layout;
    uint32_t offset = address - sc_slots_address(dcache, 0), slot = offset >> layout->block_shift;
    if (slot >= layout->dcache_slots + layout->scache_slots ||
        sc_slots_node(dcache, slot)->tag & SC_TAG_EMPTY)
        return false;
    *original = sc_slots_block(dcache, slot) + offset % layout->block_bytes;
    return true;
}

static void recheck_slot(void *context, sc_device_address slot_address)
{
    struct sc_memory *memory = context;
    const struct sc_dcache *dcache = memory->device_ram.context;
    sc_memory_recheck_device_ram(memory, slot_address, dcache->layout.block_bytes);
}

static bool admits_store(void *context, sc_guest_address address)
{
    uint32_t refused;
    return sc_memory_admit_cached_store(context, address, 1, &refused);
}

/* Not by sc_slots_find(), whose steps would be charged to the guest. */
static const uint8_t *find_cached(void *context, uint32_t address)
{
    const struct sc_dcache *dcache = context;
    const struct sc_dcache_layout *layout = &dcache->layout;
    sc_guest_address block = sc_dcache_block_of(layout, address);
    for (uint32_t slot = 0; slot < layout->dcache_slots + layout->scache_slots; slot++) {
        if (!(sc_slots_node(dcache, slot)->tag & SC_TAG_EMPTY) &&
            sc_slots_block(dcache, slot) == block)
            return sc_slots_bytes(dcache, slot) + (address - block);
    }
    return NULL;
}

void sc_store_watch_note_exchange(const struct sc_dcache *dcache, struct sc_machine *machine)
{
    uint32_t slot = dcache->exchange.victim;
    if (dcache->exchange.writes_back && !(sc_slots_node(dcache, slot)->tag & SC_TAG_EMPTY))
        sc_ram_functions_note_write_back(&machine->ram_functions, sc_slots_block(dcache, slot),
                                         sc_slots_bytes(dcache, slot), dcache->layout.block_bytes);
}

void sc_store_watch_attach(struct sc_dcache *dcache, struct sc_machine *machine)
{
    /* Stores go to the guest's own memory then. */
    if (dcache->layout.sizes.holds_constants_only)
        return;
    machine->memory.device_ram.find_original = find_original;
    machine->memory.device_ram.context = dcache;
    machine->ram_functions.find_cached = find_cached;
    machine->ram_functions.context = dcache;
    dcache->watch = (struct sc_dcache_watch){recheck_slot, admits_store, &machine->memory};
}
