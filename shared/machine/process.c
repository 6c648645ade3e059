#include "shared/machine/process.h"

#include <stdlib.h>
#include <string.h>

#include "shared/base/bytes.h"

enum {
    STACK_BYTES = SC_PROCESS_STACK_BYTES,
    PAGE_BYTES = SC_PROCESS_PAGE_BYTES,
};

/* A device never learns the file's name, and the guest must not see a difference. */
static const char program_name[] = "guest";

void sc_process_init(struct sc_process *process, const char *const *args, size_t arg_count)
{
    sc_bytes text = {0};
    sc_bytes_append(&text, program_name, sizeof program_name);
    for (size_t i = 0; i < arg_count; i++)
        sc_bytes_append(&text, args[i], strlen(args[i]) + 1);
    *process = (struct sc_process){.arguments = (const char *)text.items,
                                   .argument_bytes = (uint32_t)text.count};
}

void sc_process_free(struct sc_process *process)
{
    free((void *)process->arguments);
}

static uint32_t find_stack_top(const struct sc_memory *memory)
{
    uint32_t top = SC_PROCESS_STACK_TOP;
    for (size_t i = 0; i < memory->ranges.count && top >= 2 * STACK_BYTES;) {
        const struct sc_memory_range *range = &memory->ranges.items[i++];
        if (range->address < top && (uint64_t)range->address + range->size > top - STACK_BYTES) {
            top -= STACK_BYTES;
            i = 0;
        }
    }
    return top;
}

/* A guest that never looks at its first stack does not pay for it. */
static bool preset(void *memory, uint32_t address, const void *bytes, uint32_t size)
{
    sc_memory_preset(memory, address, bytes, size);
    return true;
}

uint32_t sc_process_start(struct sc_process *process, struct sc_memory *memory)
{
    uint32_t heap_start =
        (SC_MIN(process->heap_start, 0U - PAGE_BYTES) + PAGE_BYTES - 1) & (0U - PAGE_BYTES);
    uint32_t top = find_stack_top(memory);
    sc_process_lay_out(process, heap_start, top - STACK_BYTES, top);
    sc_memory_add_range(memory, top - STACK_BYTES, STACK_BYTES, SC_RANGE_DATA);
    sc_process_write_stack(process, &(struct sc_call_memory){.context = memory, .write = preset});
    return sc_process_first_sp(process);
}
