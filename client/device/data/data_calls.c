#include "client/device/data/data_calls.h"

#include <stdlib.h>
#include <string.h>

#include "client/core/data/blocks.h"
#include "client/core/data/slots.h"
#include "shared/cache/step_counts.h"
#include "shared/machine/bus.h"
#include "shared/machine/calls.h"

static uint32_t part_in_block(const struct sc_data_calls *calls, uint32_t address, size_t size)
{
    uint32_t block_bytes = calls->dcache->layout.block_bytes;
    return (uint32_t)SC_MIN(size, block_bytes - address % block_bytes);
}

static uint32_t block_of(const struct sc_data_calls *calls, uint32_t address)
{
    return sc_dcache_block_of(&calls->dcache->layout, address);
}

/* Calls read in the order in which blocks were gathered, so the search starts where it ended. */
static const uint8_t *find_block(struct sc_data_calls *calls, uint32_t block)
{
    for (size_t i = 0; i < calls->gathered.count; i++) {
        size_t at = (calls->last_used + i) % calls->gathered.count;
        if (calls->gathered.items[at] == block) {
            calls->last_used = at;
            return calls->copies.items + at * calls->dcache->layout.block_bytes;
        }
    }
    uint32_t slot = sc_slots_find(calls->dcache, block);
    return slot == SC_NO_SLOT ? NULL : sc_slots_bytes(calls->dcache, slot);
}

/* With no `bytes`, it only makes sure that they could be read. */
static bool read_guest(void *context, uint32_t address, void *bytes, uint32_t size)
{
    struct sc_data_calls *calls = context;
    for (size_t done = 0, part; done < size; done += part) {
        uint32_t next = address + (uint32_t)done, block = block_of(calls, next);
        uint8_t *to = bytes ? (uint8_t *)bytes + done : NULL;
        part = part_in_block(calls, next, size - done);
        SC_COUNT_STEPS(DATA_REACH, to != NULL);
        SC_COUNT_STEPS(COPIED_BYTE, to ? part : 0);
        if (sc_blocks_is_local(calls->dcache, block)) {
            if (to && !sc_bus_read(calls->machine, next, to, part))
                return false;
            continue;
        }
        const uint8_t *from = find_block(calls, block);
        if (!from) {
            calls->wanted = (struct sc_data_range){address, size};
            return false;
        }
        if (to)
            memcpy(to, from + (next - block), part);
    }
    return true;
}

static bool check_guest(void *context, uint32_t address, uint32_t size)
{
    return read_guest(context, address, NULL, size);
}

/* With no `bytes`, it writes zeros to the dcache. */
static bool write_guest(void *context, uint32_t address, const void *bytes, uint32_t size)
{
    struct sc_data_calls *calls = context;
    if (calls->dcache->layout.sizes.holds_constants_only)
        return !bytes || sc_bus_write(calls->machine, address, bytes, size);
    if (bytes && calls->held_bytes.count + size > calls->machine->memory.limit_bytes) {
        sc_machine_fault(calls->machine, SC_GUEST_FAULT_RAM_LIMIT, address);
        return false;
    }
    if (bytes && !sc_bus_admit_cached_store(calls->machine, address, size))
        return false;
    SC_PUSH(calls->writes, (struct sc_held_write){address, size, !bytes});
    if (bytes)
        sc_bytes_append(&calls->held_bytes, bytes, size);
    return true;
}

static void grant_guest(void *context, uint32_t address, uint32_t size)
{
    struct sc_data_calls *calls = context;
    sc_machine_own_memory(calls->machine).grant(calls->machine, address, size);
}

static void release_guest(void *context, uint32_t address, uint32_t size)
{
    struct sc_data_calls *calls = context;
    sc_machine_own_memory(calls->machine).release(calls->machine, address, size);
    write_guest(calls, address, NULL, size);
}

static bool is_variable(void *context, uint32_t address)
{
    struct sc_data_calls *calls = context;
    return sc_machine_own_memory(calls->machine).is_variable(calls->machine, address);
}

static struct sc_call_memory cached_memory(struct sc_data_calls *calls)
{
    return (struct sc_call_memory){.context = calls,
                                   .read = read_guest,
                                   .write = write_guest,
                                   .check = check_guest,
                                   .grant = grant_guest,
                                   .release = release_guest,
                                   .is_variable = is_variable};
}

static void forget_copies(struct sc_data_calls *calls)
{
    free(calls->copies.items);
    calls->copies = (sc_bytes){0};
    calls->gathered.count = 0;
}

void sc_data_calls_serve(struct sc_data_calls *calls, uint32_t word)
{
    struct sc_machine *machine = calls->machine;
    uint32_t sp = sc_machine_register(machine, SC_ROLE_STACK_POINTER);
    uint32_t result = sc_machine_register(machine, SC_ROLE_CALL_RESULT);
    uint16_t error = machine->process.semihosting_error;
    struct sc_call_memory memory = cached_memory(calls);
    struct sc_step_counts steps_before = sc_steps_taken;
    machine->call_memory = &memory;
    sc_machine_set_register(machine, SC_ROLE_STACK_POINTER, sc_dcache_guest_sp(calls->dcache, sp));
    machine->cpu.ops->serve_word(machine, word);
    sc_machine_set_register(machine, SC_ROLE_STACK_POINTER, sp);
    machine->call_memory = NULL;
    if (calls->wanted.bytes) {
        /* A board waits inside the call, and does not begin it again. */
        sc_steps_taken = steps_before;
        sc_machine_set_register(machine, SC_ROLE_CALL_RESULT, result);
        machine->process.semihosting_error = error;
        return;
    }
    forget_copies(calls);
    sc_machine_retire_word(machine);
}

void sc_data_calls_take_stack(struct sc_data_calls *calls, uint32_t sp)
{
    struct sc_machine *machine = calls->machine;
    uint32_t bytes = machine->process.stack_top - sp;
    if (calls->dcache->layout.sizes.holds_constants_only)
        return;
    SC_PUSH(calls->writes, (struct sc_held_write){sp, bytes, false});
    sc_bus_read(machine, sp, sc_bytes_extend(&calls->held_bytes, bytes), bytes);
}

static int gather(struct sc_data_calls *calls)
{
    struct sc_data_range *wanted = &calls->wanted;
    while (wanted->bytes) {
        uint32_t block = block_of(calls, wanted->address);
        uint32_t part = part_in_block(calls, wanted->address, wanted->bytes);
        uint8_t *at;
        int status = sc_dcache_reach(calls->dcache, block, false, &at);
        if (status)
            return status;
        if (calls->copies.count > calls->machine->memory.limit_bytes) {
            sc_machine_fault(calls->machine, SC_GUEST_FAULT_RAM_LIMIT, block);
            return 0;
        }
        if (at) {
            SC_PUSH(calls->gathered, block);
            sc_bytes_append(&calls->copies, at, calls->dcache->layout.block_bytes);
        }
        *wanted = (struct sc_data_range){wanted->address + part, wanted->bytes - part};
    }
    return 0;
}

static int put_write(struct sc_data_calls *calls, struct sc_held_write *write)
{
    while (write->bytes) {
        uint32_t part = part_in_block(calls, write->address, write->bytes);
        const uint8_t *from = write->is_zeros ? NULL : calls->held_bytes.items + calls->done_bytes;
        uint8_t *at;
        int status = sc_dcache_reach(calls->dcache, write->address, true, &at);
        if (status)
            return status;
        SC_COUNT_STEPS(COPIED_BYTE, part);
        if (at && from)
            memcpy(at, from, part);
        else if (at)
            memset(at, 0, part);
        else if (from)
            sc_bus_write(calls->machine, write->address, from, part);
        calls->done_bytes += from ? part : 0;
        write->address += part;
        write->bytes -= part;
    }
    return 0;
}

int sc_data_calls_settle(struct sc_data_calls *calls)
{
    for (; calls->done_writes < calls->writes.count; calls->done_writes++) {
        int status = put_write(calls, &calls->writes.items[calls->done_writes]);
        if (status)
            return status;
    }
    free(calls->held_bytes.items);
    calls->held_bytes = (sc_bytes){0};
    calls->writes.count = calls->done_writes = calls->done_bytes = 0;
    return gather(calls);
}

void sc_data_calls_free(struct sc_data_calls *calls)
{
    free(calls->gathered.items);
    free(calls->copies.items);
    free(calls->writes.items);
    free(calls->held_bytes.items);
}
