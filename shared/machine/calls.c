#include "shared/machine/calls.h"

#include <inttypes.h>
#include <limits.h>
#include <stdio.h>

#include "shared/cache/step_counts.h"
#include "shared/machine/bus.h"

_Static_assert(SC_PROCESS_RELEASE_BYTES % SC_MEMORY_UNIT_BYTES == 0, "whole units are cleared");

static bool read_memory(void *machine, uint32_t address, void *bytes, uint32_t size)
{
    return sc_bus_read(machine, address, bytes, size);
}

static bool write_memory(void *machine, uint32_t address, const void *bytes, uint32_t size)
{
    return sc_bus_write(machine, address, bytes, size);
}

/* Memory counts against --ram when it is written, not when it is asked for. */
static void grant_memory(void *context, uint32_t address, uint32_t size)
{
    struct sc_machine *machine = context;
    /* A board zeroes it now, unless its data cache holds the variables. */
    SC_COUNT_STEPS(ZEROED_BYTE, machine->memory.device_ram.is_writable ? 0 : size);
    sc_memory_add_range(&machine->memory, address, size, SC_RANGE_DATA);
}

static void release_memory(void *context, uint32_t address, uint32_t size)
{
    struct sc_machine *machine = context;
    sc_memory_clear(&machine->memory, address, size);
}

/* A native run has its code in data memory, where a device has none. */
static bool is_variable(void *context, uint32_t address)
{
    const struct sc_machine *machine = context;
    for (size_t i = 0; i < machine->code.count; i++) {
        const struct sc_code *code = &machine->code.items[i];
        if (code->origin && !code->is_ram_code && address - code->base < code->size)
            return false;
    }
    return sc_memory_in_range(&machine->memory, address, SC_RANGE_DATA);
}

struct sc_call_memory sc_machine_own_memory(struct sc_machine *machine)
{
    return (struct sc_call_memory){.context = machine,
                                   .read = read_memory,
                                   .write = write_memory,
                                   .grant = grant_memory,
                                   .release = release_memory,
                                   .is_variable = is_variable};
}

static void read_clock(void *context, struct sc_call_time *time)
{
    const struct sc_machine *machine = context;
    sc_picoseconds now = sc_clock_now(&machine->clock) - machine->clock.booted;
    SC_COUNT_STEPS(CLOCK_READ, 1);
    *time = (struct sc_call_time){(uint64_t)(now / SC_PS_PER_SECOND),
                                  (uint32_t)(now % SC_PS_PER_SECOND / SC_PS_PER_NS)};
}

static void sleep_for(void *context, const struct sc_call_time *time, bool is_deadline)
{
    struct sc_machine *machine = context;
    sc_picoseconds span = time->seconds * SC_PS_PER_SECOND + time->nanoseconds * SC_PS_PER_NS;
    SC_COUNT_STEPS(CLOCK_READ, 1);
    sc_machine_sleep(machine,
                     span + (is_deadline ? machine->clock.booted : sc_clock_now(&machine->clock)));
}

static void end_run(void *context, enum sc_call_end reason, uint32_t value)
{
    struct sc_machine *machine = context;
    switch (reason) {
    case SC_CALL_EXIT:
        sc_machine_exit(machine, value);
        break;
    case SC_CALL_END_OF_INPUT:
        sc_machine_end(
            machine, SC_GUEST_END_OF_INPUT,
            "the guest read past the end of its input, which SYS_READC cannot report, so "
            "the run ends");
        break;
    case SC_CALL_ENDLESS_WAIT:
        sc_machine_end(machine, SC_GUEST_IDLE,
                       "the guest waits in a system call with nothing to wake it, so the run ends");
        break;
    case SC_CALL_UNKNOWN_SEMIHOSTING:
        sc_machine_fault(machine, SC_GUEST_FAULT_SEMIHOST_CALL, value);
        break;
    }
}

static void warn_user(void *context, const struct sc_call_message *message, uint32_t number)
{
    const struct sc_console *console = &((struct sc_machine *)context)->files.console;
    char text[256];
    snprintf(text, sizeof text, "%s%" PRIu32 "%s", message->before, number, message->after);
    if (console->warn)
        console->warn(console->context, text);
}

static bool is_new_call(void *context, uint32_t number)
{
    struct sc_index_map *known = &((struct sc_machine *)context)->unknown_calls;
    size_t count = known->count;
    return sc_index_map_add(known, number, count) == count;
}

/* On the stack for the length of a call, so that a large fleet does not pay for the buffers. */
struct call_room {
    struct sc_calls calls;
    struct sc_call_memory memory;
    struct sc_call_system system;
    char buffers[2][PATH_MAX];
};

static const struct sc_calls *prepare(struct call_room *room, struct sc_machine *machine)
{
    room->memory = machine->call_memory ? *machine->call_memory : sc_machine_own_memory(machine);
    room->system =
        (struct sc_call_system){machine, read_clock, sleep_for, end_run, warn_user, is_new_call};
    room->calls = (struct sc_calls){.memory = &room->memory,
                                    .system = &room->system,
                                    .handles = &machine->files.handles,
                                    .process = &machine->process,
                                    .buffers = {room->buffers[0], room->buffers[1]},
                                    .buffer_bytes = PATH_MAX,
                                    .gaps = machine->gaps,
                                    .gap_count = SC_COUNT(machine->gaps)};
    return &room->calls;
}

uint32_t sc_machine_call_linux(struct sc_machine *machine, uint32_t number, const uint32_t *a,
                               uint32_t sp)
{
    struct call_room room;
    SC_COUNT_STEPS(LINUX_CALL, 1);
    return (uint32_t)sc_calls_linux(prepare(&room, machine), number, a, sp);
}

uint32_t sc_machine_call_semihosting(struct sc_machine *machine, uint32_t number, uint32_t argument)
{
    struct call_room room;
    SC_COUNT_STEPS(SEMIHOSTING_CALL, 1);
    return sc_calls_semihosting(prepare(&room, machine), number, argument);
}
