#include "client/core/interrupts/stepper.h"

#include "shared/cache/arch/handlers.h"

/* Looking further ahead would cost more than another stop does. */
enum {
    MOST_BYTES_AHEAD = 96,
    STOP_BYTES = 2
};

bool sc_stepper_look(struct sc_stepper *stepper, const struct sc_core *core, sc_cache_offset offset,
                     sc_guest_address *address)
{
    const struct sc_tcache *tcache = &core->tcache;
    stepper->ahead.code = 0;
    if (offset < tcache->bounds[0])
        return false;
    SC_COUNT_STEPS(POINT_SOUGHT, 1);
    sc_cache_offset partition = sc_index_holder(&core->index, tcache, offset);
    sc_guest_address base = *address = sc_tcache_guest_address(tcache, partition);
    struct sc_entry_cursor cursor = sc_entries_first(tcache->memory + partition);
    sc_cache_offset passed = 0;
    /* Entries are listed in the order of their code. */
    while (sc_entries_advance(&cursor)) {
        SC_COUNT_STEPS(POINT_ENTRY, 1);
        struct sc_known_point entry = {partition + sc_entry_offset(cursor.entry),
                                       base + sc_entry_distance(cursor.entry)};
        if (entry.code > offset) {
            stepper->ahead = entry;
            break;
        }
        passed = entry.code;
        *address = entry.address;
    }
    return offset == (passed ? passed : sc_entries_code_start(tcache, partition));
}

static void write_halfword(const struct sc_core *core, sc_cache_offset offset, uint32_t halfword)
{
    sc_store16(core->tcache.memory + offset, halfword);
    sc_core_notify(core, SC_EVENT_STEPPING, offset, STOP_BYTES);
}

static void plant(struct sc_stepper *stepper, const struct sc_core *core, sc_cache_offset offset)
{
    /* Only an emulator must outlast bad code. */
    if (SC_CORE_EVENTS && offset > core->tcache.bytes - STOP_BYTES)
        return;
    uint32_t halfword = sc_load16(core->tcache.memory + offset);
    if (sc_isa_is_exit(halfword))
        return;
    SC_COUNT_STEPS(STOP_PLANTED, 1);
    stepper->stops[stepper->count] = offset;
    stepper->replaced[stepper->count++] = (uint16_t)halfword;
    write_halfword(core, offset, SC_ISA_STOP);
}

bool sc_stepper_plant(struct sc_stepper *stepper, const struct sc_core *core,
                      sc_cache_offset *offset, const uint32_t *x)
{
    const uint8_t *memory = core->tcache.memory;
    sc_cache_offset start = *offset, at = start, end = start + MOST_BYTES_AHEAD;
    if (stepper->ahead.code && stepper->ahead.code < end)
        end = stepper->ahead.code;
    SC_COUNT_STEPS(STEPPING, 1);
    while (at < end && stepper->count < SC_MOST_STOPS - 1) {
        if (SC_CORE_EVENTS && at > core->tcache.bytes - sc_isa_instruction_bytes(memory[at]))
            return true;
        uint32_t to = 0, bytes = sc_isa_instruction_bytes(sc_load16(memory + at));
        enum sc_flow_kind kind = sc_isa_flow(memory + at, x, &to);
        SC_COUNT_STEPS(INSTRUCTION_STEPPED, 1);
        if (kind == SC_FLOW_RUNS_ON) {
            at += bytes;
            continue;
        }
        if (kind == SC_FLOW_TRAPS)
            return true;
        to += kind == SC_FLOW_JUMPS_BY_REGISTER ? -core->config->cache_address : at;
        /* A register may yet change, and a stop at the start would keep the guest from leaving. */
        bool is_stuck = kind == SC_FLOW_SLEEPS || to == start;
        if (at != start && (is_stuck || kind == SC_FLOW_JUMPS_BY_REGISTER))
            break;
        if (is_stuck) {
            *offset += kind == SC_FLOW_SLEEPS ? bytes : 0;
            return false;
        }
        plant(stepper, core, to);
        if (kind != SC_FLOW_BRANCHES)
            return true;
        at += bytes;
    }
    plant(stepper, core, at);
    return true;
}

bool sc_stepper_remove(struct sc_stepper *stepper, const struct sc_core *core,
                       sc_cache_offset offset)
{
    bool has_stopped = false;
    /* The last first, as two may share a place. */
    while (stepper->count) {
        sc_cache_offset stop = stepper->stops[--stepper->count];
        write_halfword(core, stop, stepper->replaced[stepper->count]);
        has_stopped |= stop == offset;
    }
    return has_stopped;
}
