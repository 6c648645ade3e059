#include "shared/machine/bus.h"

#include <stdio.h>

enum {
    STACK_REACH_BYTES = 64 << 20, /* the largest frame that is known for one */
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

bool sc_bus_admit_cached_store(struct sc_machine *machine, uint32_t address, uint32_t size)
{
    uint32_t refused;
    if (sc_memory_admit_cached_store(&machine->memory, address, size, &refused))
        return true;
    sc_machine_fault(machine, SC_GUEST_FAULT_WITHHELD_STORE, refused);
    return false;
}

static bool is_covered(const struct sc_machine *machine, struct sc_port port, uint32_t address)
{
    return port.yields_to_memory && (sc_memory_in_range(&machine->memory, address, SC_RANGE_DATA) ||
                                     sc_memory_in_range(&machine->memory, address, SC_RANGE_CODE));
}

bool sc_bus_has_registers(const struct sc_machine *machine, uint32_t address, uint32_t size)
{
    for (size_t i = 0; i < machine->peripherals.ports.count; i++) {
        struct sc_port port = machine->peripherals.ports.items[i].port;
        uint32_t first = sc_port_holds(port, address, 1) ? address : port.address;
        if (first - address < size && !is_covered(machine, port, first))
            return true;
    }
    return false;
}

/* The port that answers an access, or NULL. */
static const struct sc_mapped_port *find_port(const struct sc_machine *machine, uint32_t address,
                                              uint32_t width, bool is_store)
{
    for (size_t i = 0; i < machine->peripherals.ports.count; i++) {
        const struct sc_mapped_port *mapped = &machine->peripherals.ports.items[i];
        if (sc_port_holds(mapped->port, address, width) && (!is_store || mapped->kind->store) &&
            !is_covered(machine, mapped->port, address))
            return mapped;
    }
    return NULL;
}

static bool load_port(struct sc_machine *machine, uint32_t address, uint32_t width, uint32_t *raw)
{
    const struct sc_mapped_port *mapped = find_port(machine, address, width, false);
    if (mapped)
        *raw = mapped->kind->load(mapped->state, &machine->clock, address);
    return mapped != NULL;
}

/* A guest may put its stack anywhere. It runs from sp up to a frame that has been written. */
static bool is_in_stack(struct sc_machine *machine, uint32_t address)
{
    uint32_t bottom = sc_machine_register(machine, SC_ROLE_STACK_POINTER) - BELOW_STACK_BYTES;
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
    const struct sc_mapped_port *mapped = find_port(machine, address, width, true);
    if (!mapped)
        return sc_bus_write(machine, address, &value, width);
    mapped->kind->store(mapped->state, &machine->clock, address, width, value);
    return true;
}
