#include "shared/machine/bus.h"

#include <stdio.h>

enum {
    STACK_REACH_BYTES = 1 << 20,
    BELOW_STACK_BYTES = 256
};

static bool check(struct sc_machine *machine, enum sc_access access, enum sc_guest_fault withheld,
                  uint32_t address)
{
    if (access != SC_ACCESS_OK)
        sc_machine_fault(
            machine, access == SC_ACCESS_WITHHELD ? withheld : SC_GUEST_FAULT_RAM_LIMIT, address);
    return access == SC_ACCESS_OK;
}

bool sc_bus_read(struct sc_machine *machine, uint32_t address, void *bytes, size_t size)
{
    uint32_t refused = address;
    enum sc_access access = sc_memory_read(&machine->memory, address, bytes, size, &refused);
    return check(machine, access, SC_GUEST_FAULT_WITHHELD_LOAD, refused);
}

bool sc_bus_write(struct sc_machine *machine, uint32_t address, const void *bytes, size_t size)
{
    uint32_t refused = address;
    enum sc_access access = sc_memory_write(&machine->memory, address, bytes, size, &refused);
    return check(machine, access, SC_GUEST_FAULT_WITHHELD_STORE, refused);
}

/* A guest that is linked over the timer's addresses gets memory there. */
static bool is_timer(const struct sc_machine *machine, uint32_t address, uint32_t width)
{
    return sc_timer_contains(address, width) &&
           !sc_memory_in_range(&machine->memory, address, SC_RANGE_DATA) &&
           !sc_memory_in_range(&machine->memory, address, SC_RANGE_CODE);
}

bool sc_bus_has_registers(const struct sc_machine *machine, uint32_t address, uint32_t size)
{
    for (size_t i = 0; i < machine->sensors.count; i++) {
        if (machine->sensors.items[i].source.address - address < size)
            return true;
    }
    return (SC_TIMER_MTIME - address < size && is_timer(machine, SC_TIMER_MTIME, 1)) ||
           (SC_TIMER_MTIMECMP - address < size && is_timer(machine, SC_TIMER_MTIMECMP, 1));
}

static bool load_port(struct sc_machine *machine, uint32_t address, uint32_t width, uint32_t *raw)
{
    for (size_t i = 0; i < machine->sensors.count; i++) {
        struct sc_machine_sensor *sensor = &machine->sensors.items[i];
        if (sensor->source.address != address)
            continue;
        *raw = sensor->source.samples->values[sensor->position];
        sensor->position = (sensor->position + 1) % sensor->source.samples->count;
        return true;
    }
    if (!is_timer(machine, address, width))
        return false;
    *raw = sc_timer_load(&machine->timer, &machine->clock, address);
    return true;
}

/* A guest may put its stack anywhere. It runs from sp up to a frame that has been written. */
static bool is_in_stack(struct sc_machine *machine, uint32_t address)
{
    uint32_t bottom = machine->cpu.x[SC_REG_SP] - BELOW_STACK_BYTES;
    if (address - bottom >= STACK_REACH_BYTES)
        return false;
    if (machine->highest_frame - address < STACK_REACH_BYTES)
        return true;
    for (uint32_t above = address; above - bottom < STACK_REACH_BYTES;
         above += SC_MEMORY_UNIT_BYTES) {
        if (sc_memory_unit_was_written(&machine->memory, above)) {
            machine->highest_frame = above;
            return true;
        }
    }
    return address - bottom < 2 * BELOW_STACK_BYTES;
}

static void warn_of_unwritten(struct sc_machine *machine, uint32_t address)
{
    const struct sc_console *console = &machine->files.console;
    char message[200];
    snprintf(message, sizeof message,
             "the guest loads from 0x%08x, which is unwritten and outside every segment and the "
             "stack, so it reads 0; if that is a device register, feed it with --sensor",
             address);
    if (console->warn)
        console->warn(console->context, message);
    machine->memory.allows_unwritten = true;
}

bool sc_bus_load(struct sc_machine *machine, uint32_t address, uint32_t width, uint32_t *raw)
{
    enum sc_access access = sc_memory_load(&machine->memory, address, width, raw);
    if (access == SC_ACCESS_PORT && load_port(machine, address, width, raw))
        return true;
    if (access == SC_ACCESS_UNWRITTEN && !is_in_stack(machine, address))
        warn_of_unwritten(machine, address);
    return access == SC_ACCESS_OK || sc_bus_read(machine, address, raw, width);
}

bool sc_bus_store(struct sc_machine *machine, uint32_t address, uint32_t width, uint32_t value)
{
    if (!is_timer(machine, address, width))
        return sc_bus_write(machine, address, &value, width);
    sc_timer_store(&machine->timer, &machine->clock, address, width, value);
    return true;
}
