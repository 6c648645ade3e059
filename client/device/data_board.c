#include "client/device/data_board.h"

#include <assert.h>
#include <stdlib.h>

#include "shared/cache/arch/rv32/data_checks.h"
#include "shared/machine/bus.h"

static bool has_registers(void *context, uint32_t address, uint32_t bytes)
{
    struct sc_device *device = context;
    return sc_bus_has_registers(&device->machine, address, bytes);
}

static uint8_t touch(void *context, uint32_t address, const uint8_t *value)
{
    struct sc_device *device = context;
    uint32_t raw = 0;
    if (value)
        sc_bus_store(&device->machine, address, 1, *value);
    else
        sc_bus_load(&device->machine, address, 1, &raw);
    return value ? *value : (uint8_t)raw;
}

static uint32_t whole_units(uint32_t bytes)
{
    return (bytes + SC_MEMORY_UNIT_BYTES - 1) / SC_MEMORY_UNIT_BYTES * SC_MEMORY_UNIT_BYTES;
}

uint32_t sc_data_board_bytes(struct sc_data_sizes sizes)
{
    return whole_units(sizes.dcache_bytes + sizes.scache_bytes);
}

void sc_data_board_init(struct sc_device *device)
{
    struct sc_data_board *data = device->data = sc_alloc(1, sizeof *data);
    data->config = (struct sc_data_config){device->config.data, has_registers, touch};
    data->calls = (struct sc_data_calls){.machine = &device->machine, .dcache = &data->dcache};
    int error = sc_dcache_init(&data->dcache, &device->core, &data->config);
    assert(!error);
    (void)error;
}

void sc_data_board_free(struct sc_device *device)
{
    sc_data_calls_free(&device->data->calls);
    free(device->data);
}

/* Where the guest's stores are not checked, they must not be able to spoil the caches. */
void sc_data_board_attach(struct sc_device *device, uint32_t tcache_bytes)
{
    struct sc_data_sizes sizes = device->config.data;
    sc_machine_share_tcache(&device->machine, sc_data_board_bytes(sizes), whole_units(tcache_bytes),
                            sizes.holds_constants_only);
}

static bool overlaps_caches(const struct sc_device *device, struct sc_extent extent)
{
    const struct sc_device_ram *ram = &device->machine.memory.device_ram;
    return extent.address - ram->address < ram->bytes ||
           ram->address - extent.address < extent.bytes;
}

int sc_data_board_load_extent(struct sc_device *device, struct sc_extent extent,
                              struct sc_failure *failure)
{
    bool keeps_variables = device->config.data.holds_constants_only;
    if (sc_dcache_claim(&device->data->dcache, extent.kind, extent.address, extent.bytes) < 0)
        return sc_fail(failure, "the server's layout of the guest's data is out of range");
    if (!extent.bytes || extent.kind == SC_EXTENT_PINNED)
        return 0;
    if (keeps_variables && overlaps_caches(device, extent))
        return sc_fail(failure, "the guest is linked at 0x%08x, where this device has its caches",
                       extent.address);
    if (extent.kind <= SC_EXTENT_CODE)
        return 1;
    sc_machine_add_segment(&device->machine, extent.address, extent.bytes,
                           extent.kind == SC_EXTENT_CONSTANT);
    return 0;
}

static void count_slow_hits(struct sc_device *device)
{
    struct sc_data_board *data = device->data;
    uint32_t count = *sc_dcache_word(&data->dcache, SC_WORD_SLOW_HITS);
    device->meter.counters.slow_hits += count - data->slow_hits;
    data->slow_hits = count;
}

/* Returns whether the guest can go on. */
static bool conclude(struct sc_device *device, int status)
{
    struct sc_machine *machine = &device->machine;
    if (status == SC_ERR_CONSTANT)
        sc_machine_fault(machine, SC_GUEST_FAULT_CONSTANT_STORE,
                         device->data->dcache.refused_address);
    else if (status == SC_ERR_CONFIG)
        device->failure = sc_copy_text("the server knows no data cache; use a newer one");
    else if (status < 0)
        sc_machine_fault(machine, SC_GUEST_FAULT_ILLEGAL, machine->trap_bits);
    return !status;
}

static bool prepare(struct sc_device *device)
{
    struct sc_data_board *data = device->data;
    if (!data->has_entered) {
        uint32_t sp = device->machine.cpu.x[SC_REG_SP];
        if (!conclude(device, sc_dcache_start(&data->dcache, device->machine.cpu.x)))
            return false;
        sc_data_calls_take_stack(&data->calls, sp);
        data->has_entered = true;
    }
    return conclude(device, sc_data_calls_settle(&data->calls));
}

static void take_trap(struct sc_device *device, uint32_t word)
{
    struct sc_machine *machine = &device->machine;
    struct sc_data_board *data = device->data;
    if (!data->is_mid_trap) {
        device->meter.counters.traps++;
        sc_clock_charge(&machine->clock, SC_CYCLES_PER_TRAP);
    }
    int status = sc_dcache_trap(&data->dcache, word, machine->cpu.x, &machine->cpu.pc);
    data->is_mid_trap = !conclude(device, status);
}

/* Names the site, not the check routine, and the constant, which the memory takes for code. */
static void explain_fault(struct sc_device *device)
{
    struct sc_guest_stop *stop = &device->machine.stop;
    if (device->data->is_mid_trap && device->machine.trap_bits == SC_TRAP_ACCESS)
        stop->pc = device->machine.cpu.x[SC_REG_TP];
    if (stop->fault == SC_GUEST_FAULT_WITHHELD_STORE)
        *stop = sc_guest_stop_fault(SC_GUEST_FAULT_CONSTANT_STORE, stop->pc, stop->address);
    if (stop->fault == SC_GUEST_FAULT_WITHHELD_LOAD)
        *stop = sc_guest_stop_fault(SC_GUEST_FAULT_UNCHECKED_LOAD, stop->pc, stop->address);
}

enum sc_run_result sc_data_board_run(struct sc_device *device, uint64_t slice)
{
    struct sc_machine *machine = &device->machine;
    enum sc_run_result result = prepare(device) ? sc_machine_run(machine, slice) : SC_RUN_PAUSED;
    uint32_t word = machine->trap_bits;
    count_slow_hits(device);
    if (result == SC_RUN_TRAP && (word & 0x7f) == SC_SERVICE_OPCODE) {
        result = SC_RUN_PAUSED;
        if (word == SC_TRAP_ACCESS || word == SC_TRAP_STACK)
            take_trap(device, word);
        else if (word == SC_TRAP_CHANGES_GP)
            sc_machine_fault(machine, SC_GUEST_FAULT_CHANGES_GP, 0);
        else
            sc_data_calls_serve(&device->data->calls, word);
    }
    if (sc_machine_has_stopped(machine))
        explain_fault(device);
    return result;
}

void sc_data_board_count_ram(const struct sc_device *device, struct sc_counters *counters)
{
    struct sc_data_sizes sizes = device->config.data;
    counters->ram_bytes += sizes.dcache_bytes + sizes.scache_bytes;
    /* The machine then holds only the board's registers, and its first copy of the arguments. */
    if (!sizes.holds_constants_only) {
        counters->ram_bytes -= counters->written_bytes;
        counters->written_bytes = 0;
    }
}
