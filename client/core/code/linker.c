#include "client/core/code/linker.h"

#include "shared/cache/entries.h"

/* The lookup for returns is the first thing in the tcache. */
enum {
    RETURN_LOOKUP = 0
};

/* Unlike partitions, the table is aligned to a word. */
struct __attribute__((may_alias)) slot {
    sc_guest_address target;
    sc_device_address code;
};

/* Whether `offset` is at least `start` and below `end`. */
static bool lies_between(sc_cache_offset offset, sc_cache_offset start, sc_cache_offset end)
{
    return offset >= start && offset < end;
}

static void patch(struct sc_core *core, sc_cache_offset offset, uint32_t word)
{
    sc_store32(core->tcache.memory + offset, word);
    sc_core_notify(core, SC_EVENT_WRITTEN, offset, SC_ISA_EXIT_BYTES);
}

static struct slot *slot_at(const struct sc_core *core, uint32_t slot)
{
    return (struct slot *)(core->tcache.memory + core->table) + slot;
}

static uint32_t slot_for(const struct sc_core *core, sc_guest_address target)
{
    return target / 2 & (core->table_slots - 1);
}

void sc_linker_clear_slot(struct sc_core *core, uint32_t slot)
{
    /* Every address is a possible target, so use one that belongs in another slot. */
    *slot_at(core, slot) = (struct slot){~(2 * slot), 0};
}

/* A patch anywhere else could break a header. */
static bool lies_in_code(const struct sc_tcache *tcache, sc_cache_offset offset)
{
    sc_cache_offset partition = sc_tcache_holder(tcache, offset);
    return !sc_tcache_is_hole(tcache, partition) &&
           offset >= sc_entries_code_start(tcache, partition) &&
           offset + SC_ISA_EXIT_BYTES <= sc_tcache_next(tcache, partition);
}

int sc_linker_take_exit(struct sc_core *core, sc_cache_offset offset,
                        sc_guest_address return_register, sc_guest_address scratch_register)
{
    struct sc_tcache *tcache = &core->tcache;
    if (offset >= sc_tcache_end(tcache) || offset + SC_ISA_EXIT_BYTES > sc_tcache_end(tcache))
        return SC_ERR_NOT_EXIT;
    uint32_t exit = sc_load32(tcache->memory + offset);
    bool in_partition = offset >= tcache->bounds[0];
    /* Only an emulator must outlast bad code: on a board it could store to a header itself. */
    if (SC_CORE_EVENTS && in_partition && !lies_in_code(tcache, offset))
        return SC_ERR_NOT_EXIT;

    if (exit == SC_ISA_EXIT_TO_RETURN || exit == SC_ISA_EXIT_TO_SCRATCH) {
        bool is_return = exit == SC_ISA_EXIT_TO_RETURN;
        bool has_lookup = is_return ? core->table_slots : core->jump_lookup;
        sc_cache_offset lookup = is_return ? RETURN_LOOKUP : core->jump_lookup;
        if (in_partition && has_lookup)
            patch(core, offset, sc_isa_jump_make(lookup - offset));
        core->wanted = (is_return ? return_register : scratch_register) & ~1u;
        core->site = core->table_slots ? SC_SITE_TABLE : SC_SITE_NONE;
        return 0;
    }
    if (!sc_isa_is_exit(exit) || !in_partition)
        return SC_ERR_NOT_EXIT;
    sc_cache_offset partition = sc_tcache_holder(tcache, offset);
    core->wanted = sc_tcache_guest_address(tcache, partition) + sc_isa_exit_distance(exit);
    core->site = offset;
    return 0;
}

bool sc_linker_link(struct sc_core *core)
{
    sc_cache_offset target = sc_entries_find(&core->tcache, core->wanted);
    if (!target)
        return false;
    if (core->site == SC_SITE_TABLE) {
        *slot_at(core, slot_for(core, core->wanted)) =
            (struct slot){core->wanted, core->config->cache_address + target};
    } else if (core->site != SC_SITE_NONE) {
        patch(core, core->site, sc_isa_jump_make(target - core->site));
    }
    core->resume = target;
    return true;
}

static sc_cache_offset next_instruction(const struct sc_tcache *tcache, sc_cache_offset at)
{
    return at + sc_isa_instruction_bytes(sc_load16(tcache->memory + at));
}

static sc_cache_offset jump_target(const struct sc_tcache *tcache, sc_cache_offset jump)
{
    return jump + sc_isa_jump_distance(sc_load32(tcache->memory + jump));
}

/* The exit that a link from `partition` to `target` was made from. */
static uint32_t exit_to(const struct sc_tcache *tcache, sc_cache_offset partition,
                        sc_cache_offset target)
{
    return sc_isa_exit_make(sc_entries_guest_address(tcache, target) -
                            sc_tcache_guest_address(tcache, partition));
}

/* Partitions hold nothing but instructions, so a scan finds every link with no table of them. */
static void unlink_partition(struct sc_core *core, sc_cache_offset partition, sc_cache_offset start,
                             sc_cache_offset end)
{
    const struct sc_tcache *tcache = &core->tcache;
    sc_cache_offset last = sc_tcache_next(tcache, partition) - SC_ISA_EXIT_BYTES;
    for (sc_cache_offset at = sc_entries_code_start(tcache, partition), next; at <= last;
         at = next) {
        next = next_instruction(tcache, at);
        if (!sc_isa_is_jump(tcache->memory + at))
            continue;
        sc_cache_offset target = jump_target(tcache, at);
        if (lies_between(target, start, end))
            patch(core, at, exit_to(tcache, partition, target));
    }
}

static void unlink_span(struct sc_core *core, sc_cache_offset start, sc_cache_offset end)
{
    const struct sc_tcache *tcache = &core->tcache;
    /* SC_SITE_TABLE is never in the range: where there is a table, it lies below the buffers. */
    if (lies_between(core->site, start, end))
        core->site = SC_SITE_NONE;
    for (uint32_t slot = 0; slot < core->table_slots; slot++) {
        if (lies_between(slot_at(core, slot)->code - core->config->cache_address, start, end))
            sc_linker_clear_slot(core, slot);
    }
    for (sc_cache_offset partition = tcache->bounds[0]; partition < sc_tcache_end(tcache);
         partition = sc_tcache_next(tcache, partition)) {
        if (!sc_tcache_is_hole(tcache, partition) && !lies_between(partition, start, end))
            unlink_partition(core, partition, start, end);
    }
}

void sc_linker_unlink(struct sc_tcache *tcache, sc_cache_offset start, sc_cache_offset end)
{
    sc_core_notify(tcache->owner, SC_EVENT_EVICTING, start, end);
    unlink_span(tcache->owner, start, end);
}

#if SC_POLICIES
static void unlink_exits(struct sc_core *core, sc_cache_offset partition)
{
    const struct sc_tcache *tcache = &core->tcache;
    sc_cache_offset end = sc_tcache_next(tcache, partition);
    for (sc_cache_offset at = sc_entries_code_start(tcache, partition);
         at + SC_ISA_EXIT_BYTES <= end; at = next_instruction(tcache, at)) {
        if (!sc_isa_is_jump(tcache->memory + at))
            continue;
        sc_cache_offset target = jump_target(tcache, at);
        if (target < tcache->bounds[0])
            patch(core, at,
                  target == RETURN_LOOKUP ? SC_ISA_EXIT_TO_RETURN : SC_ISA_EXIT_TO_SCRATCH);
        else if (target < sc_tcache_end(tcache) && !lies_between(target, partition, end))
            patch(core, at, exit_to(tcache, partition, target));
    }
}

void sc_linker_detach(struct sc_tcache *tcache, sc_cache_offset start, sc_cache_offset end)
{
    unlink_span(tcache->owner, start, end);
    for (sc_cache_offset at = start; at < end; at = sc_tcache_next(tcache, at)) {
        if (!sc_tcache_is_hole(tcache, at))
            unlink_exits(tcache->owner, at);
    }
}
#endif
