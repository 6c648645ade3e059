#include "shared/machine/ram_functions.h"

#include <stdlib.h>

#include "shared/base/index_map.h"

static const struct sc_ram_code *code_at(const struct sc_ram_functions *functions, uint32_t address)
{
    return functions->program ? sc_program_ram_code_at(functions->program, address) : NULL;
}

static uint8_t file_byte(const struct sc_ram_code *code, uint32_t address)
{
    return code->segment.bytes[address - code->segment.run_address];
}

static uint8_t first_value(const struct sc_ram_code *code, uint32_t address)
{
    return code->is_copied ? 0 : file_byte(code, address);
}

/* Start-up code may run again, and copy the same bytes. */
static bool keeps_instruction(void *context, uint32_t address, uint8_t value)
{
    return value == file_byte(code_at(context, address), address);
}

void sc_ram_functions_init(struct sc_ram_functions *functions, const struct sc_program *program,
                           struct sc_memory *memory, const struct sc_cpu_ops *ops)
{
    *functions =
        (struct sc_ram_functions){.program = program, .memory = memory, .flow_at = ops->flow_at};
    memory->watcher = (struct sc_memory_watcher){keeps_instruction, functions};
}

void sc_ram_functions_free(struct sc_ram_functions *functions)
{
    if (functions->written_back.slots)
        sc_memory_pages_free(&functions->written_back);
}

static struct sc_memory_page *find_written_back(const struct sc_ram_functions *functions,
                                                uint32_t address)
{
    const struct sc_memory_pages *pages = &functions->written_back;
    return pages->slots ? sc_memory_pages_find(pages, address) : NULL;
}

void sc_ram_functions_note_write_back(struct sc_ram_functions *functions, uint32_t address,
                                      const uint8_t *bytes, uint32_t size)
{
    for (uint32_t i = 0; i < size; i++, address++) {
        const struct sc_ram_code *code = code_at(functions, address);
        if (!code)
            continue;
        uint8_t change = bytes[i] ^ first_value(code, address);
        struct sc_memory_page *page = find_written_back(functions, address);
        if (change && !functions->written_back.slots)
            sc_memory_pages_init(&functions->written_back);
        if (change && !page)
            page = sc_memory_pages_add(&functions->written_back, address);
        if (page)
            page->bytes[address % SC_MEMORY_PAGE_BYTES] = change;
    }
}

static uint8_t guest_byte(const struct sc_ram_functions *functions, const struct sc_ram_code *code,
                          uint32_t address)
{
    if (!functions->find_cached)
        return sc_memory_peek(functions->memory, address);
    const uint8_t *cached = functions->find_cached(functions->context, address);
    if (cached)
        return *cached;
    const struct sc_memory_page *page = find_written_back(functions, address);
    return first_value(code, address) ^ (page ? page->bytes[address % SC_MEMORY_PAGE_BYTES] : 0);
}

/* Watches the bytes if they are the file's. */
static bool admit(struct sc_ram_functions *functions, const struct sc_ram_code *code,
                  uint32_t address, uint32_t size)
{
    for (uint32_t i = 0; i < size; i++) {
        if (guest_byte(functions, code, address + i) != file_byte(code, address + i))
            return false;
    }
    sc_memory_watch(functions->memory, address, size);
    return true;
}

/* For code that the server did not know. What is watched has been followed already. */
static bool admit_reachable(struct sc_ram_functions *functions, const struct sc_ram_code *code,
                            uint32_t target)
{
    bool is_admitted = true;
    sc_numbers pending = {0};
    SC_PUSH(pending, target);
    while (is_admitted && pending.count) {
        uint32_t address = pending.items[--pending.count];
        if (code_at(functions, address) != code || sc_memory_is_watched(functions->memory, address))
            continue;
        struct sc_code_flow flow = functions->flow_at(functions->program, address);
        /* A described program may have any segments, so the instruction may be another's. */
        if (!flow.bytes || code_at(functions, address + flow.bytes - 1) != code)
            continue;
        is_admitted = admit(functions, code, address, flow.bytes);
        for (uint32_t i = 0; i < flow.next_count; i++)
            SC_PUSH(pending, flow.next[i]);
    }
    free(pending.items);
    return is_admitted;
}

bool sc_ram_functions_forbid_jump(struct sc_ram_functions *functions, uint32_t target)
{
    const struct sc_memory *memory = functions->memory;
    const struct sc_ram_code *code = code_at(functions, target);
    if (!code && sc_memory_in_range(memory, target, SC_RANGE_CODE))
        return sc_memory_code_was_written(memory, target, 2);
    if (!code)
        return sc_memory_unit_was_written(memory, target);
    if (sc_memory_is_watched(memory, target))
        return false;
    for (size_t i = 0; i < code->known_count; i++) {
        struct sc_address_range known = code->known[i];
        if (!admit(functions, code, known.address, known.bytes))
            return true;
    }
    return !admit_reachable(functions, code, target);
}

void sc_ram_functions_explain(const struct sc_ram_functions *functions, struct sc_guest_stop *stop)
{
    const struct sc_ram_code *code = code_at(functions, stop->address);
    if (stop->fault != SC_GUEST_FAULT_WRITTEN_CODE || !code)
        return;
    stop->advice = "a RAM function must be whole, and the same as in the ELF file";
    if (code->is_copied && code == code_at(functions, stop->address + 1) &&
        !guest_byte(functions, code, stop->address) &&
        !guest_byte(functions, code, stop->address + 1)) {
        stop->message = "jump to a RAM function that has not been copied";
        stop->advice = "start-up code must first copy its segment from the load address";
    }
}

bool sc_code_differs_from_memory(const struct sc_code *code, uint32_t address, uint32_t size)
{
    if (!code->is_ram_code)
        return code->origin && sc_memory_code_was_written(code->origin, address, size);
    sc_memory_watch(code->origin, address, size);
    for (uint32_t i = 0; i < size; i++) {
        if (sc_memory_peek(code->origin, address + i) != code->bytes[address - code->base + i])
            return true;
    }
    return false;
}
