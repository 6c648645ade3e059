#include "client/core/code/linker.h"

#include "shared/cache/entries.h"

enum {
    JUMP = 0x06f, /* jal x0 */
    JUMP_MASK = 0xfff
};

/* The distance's bits lie in the order 20, 10:1, 11, 19:12. Shifts are shorter than masks. */
static uint32_t jump_make(uint32_t distance)
{
    uint32_t bits = distance >> 20 << 10 | (distance >> 1 & 0x3ff);
    bits = bits << 1 | (distance >> 11 & 1);
    return (bits << 8 | (distance >> 12 & 0xff)) << 12 | JUMP;
}

static uint32_t jump_distance(uint32_t jump)
{
    uint32_t bits = (uint32_t)((int32_t)jump >> 31) << 8 | (jump >> 12 & 0xff);
    bits = bits << 1 | (jump >> 20 & 1);
    return bits << 11 | (jump >> 20 & 0x7fe);
}

static void patch(struct sc_core *core, uint32_t offset, uint32_t word)
{
    sc_store32(core->tcache.memory + offset, word);
    sc_core_notify(core, SC_EVENT_WRITTEN, offset, 4);
}

/* Unlike partitions, the table is aligned to a word. */
struct __attribute__((may_alias)) slot {
    uint32_t guest_address, device_address;
};

static struct slot *slot_at(const struct sc_core *core, uint32_t slot)
{
    return (struct slot *)(core->tcache.memory + core->table) + slot;
}

void sc_linker_clear_slot(struct sc_core *core, uint32_t slot)
{
    /* Every address is a possible target, so use one that belongs in another slot. */
    *slot_at(core, slot) = (struct slot){~(slot << 1), 0};
}

/* A patch anywhere else could break a header. */
static bool lies_in_code(const struct sc_tcache *tcache, uint32_t offset)
{
    uint32_t partition = sc_tcache_holder(tcache, offset);
    return !sc_tcache_is_hole(tcache, partition) &&
           offset >= sc_entries_code_start(tcache, partition) &&
           offset + SC_EXIT_BYTES <= sc_tcache_next(tcache, partition);
}

int sc_linker_take_exit(struct sc_core *core, uint32_t offset, uint32_t ra, uint32_t tp)
{
    struct sc_tcache *tcache = &core->tcache;
    if (offset >= sc_tcache_end(tcache) || offset + SC_EXIT_BYTES > sc_tcache_end(tcache))
        return SC_ERR_NOT_EXIT;
    uint32_t exit = sc_load32(tcache->memory + offset);
    bool in_partition = offset >= tcache->bounds[0];
    /* Only an emulator must outlast bad code: on a board it could store to a header itself. */
    if (SC_CORE_EVENTS && in_partition && !lies_in_code(tcache, offset))
        return SC_ERR_NOT_EXIT;

    if (exit == SC_EXIT_TO_RA || exit == SC_EXIT_TO_TP) {
        bool is_return = exit == SC_EXIT_TO_RA;
        core->wanted = (is_return ? ra : tp) & ~1u;
        uint32_t lookup = is_return ? 0 : core->jump_lookup;
        if (in_partition && (is_return ? core->table_slots : lookup))
            patch(core, offset, jump_make(lookup - offset));
        core->site = core->table_slots ? SC_SITE_TABLE : SC_SITE_NONE;
        return 0;
    }
    if ((exit & 0x7f) != SC_EXIT_OPCODE || !in_partition)
        return SC_ERR_NOT_EXIT;
    uint32_t partition = sc_tcache_holder(tcache, offset);
    core->wanted = sc_tcache_guest_address(tcache, partition) + sc_exit_distance(exit);
    core->site = offset;
    return 0;
}

bool sc_linker_link(struct sc_core *core)
{
    uint32_t target = sc_entries_find(&core->tcache, core->wanted);
    if (!target)
        return false;
    if (core->site == SC_SITE_TABLE) {
        *slot_at(core, core->wanted >> 1 & (core->table_slots - 1)) =
            (struct slot){core->wanted, core->config->cache_address + target};
    } else if (core->site != SC_SITE_NONE) {
        patch(core, core->site, jump_make(target - core->site));
    }
    core->resume = target;
    return true;
}

/* Partitions hold nothing but instructions, so a scan finds every link with no table of them. */
static void unlink_partition(struct sc_core *core, uint32_t partition, uint32_t start, uint32_t end)
{
    const struct sc_tcache *tcache = &core->tcache;
    uint32_t last = sc_tcache_next(tcache, partition) - SC_EXIT_BYTES;
    for (uint32_t at = sc_entries_code_start(tcache, partition); at <= last;) {
        uint32_t low = sc_load16(tcache->memory + at);
        if ((low & JUMP_MASK) == JUMP) {
            uint32_t target = at + jump_distance(sc_load32(tcache->memory + at));
            if (target - start < end - start)
                patch(core, at,
                      sc_exit_make(sc_entries_guest_address(tcache, target) -
                                   sc_tcache_guest_address(tcache, partition)));
        }
        at += (low & 3) == 3 ? 4 : 2;
    }
}

static void unlink_span(struct sc_tcache *tcache, uint32_t start, uint32_t end)
{
    struct sc_core *core = (struct sc_core *)tcache;
    uint32_t span = end - start;
    /* SC_SITE_TABLE is never in the range: where there is a table, it lies below the buffers. */
    if (core->site - start < span)
        core->site = SC_SITE_NONE;
    for (uint32_t slot = 0; slot < core->table_slots; slot++) {
        if (slot_at(core, slot)->device_address - core->config->cache_address - start < span)
            sc_linker_clear_slot(core, slot);
    }
    for (uint32_t partition = tcache->bounds[0]; partition < sc_tcache_end(tcache);
         partition = sc_tcache_next(tcache, partition)) {
        if (!sc_tcache_is_hole(tcache, partition) && partition - start >= span)
            unlink_partition(core, partition, start, end);
    }
}

void sc_linker_unlink(struct sc_tcache *tcache, uint32_t start, uint32_t end)
{
    sc_core_notify((struct sc_core *)tcache, SC_EVENT_EVICTING, start, end);
    unlink_span(tcache, start, end);
}

#if SC_POLICIES
static void unlink_exits(struct sc_core *core, uint32_t partition)
{
    const struct sc_tcache *tcache = &core->tcache;
    uint32_t end = sc_tcache_next(tcache, partition);
    for (uint32_t at = sc_entries_code_start(tcache, partition); at + SC_EXIT_BYTES <= end;) {
        uint32_t low = sc_load16(tcache->memory + at);
        uint32_t target =
            (low & JUMP_MASK) == JUMP ? at + jump_distance(sc_load32(tcache->memory + at)) : at;
        if (target < tcache->bounds[0])
            patch(core, at, target ? SC_EXIT_TO_TP : SC_EXIT_TO_RA);
        else if (target < sc_tcache_end(tcache) && (target < partition || target >= end))
            patch(core, at,
                  sc_exit_make(sc_entries_guest_address(tcache, target) -
                               sc_tcache_guest_address(tcache, partition)));
        at += (low & 3) == 3 ? 4 : 2;
    }
}

void sc_linker_detach(struct sc_tcache *tcache, uint32_t start, uint32_t end)
{
    unlink_span(tcache, start, end);
    for (uint32_t at = start; at < end; at = sc_tcache_next(tcache, at)) {
        if (!sc_tcache_is_hole(tcache, at))
            unlink_exits((struct sc_core *)tcache, at);
    }
}
#endif
