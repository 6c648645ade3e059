/* The stack and heap with which a guest starts, as under Linux. */
#include <stdlib.h>
#include <string.h>

#include "shared/machine/machine.h"

enum {
    STACK_BYTES = SC_PROCESS_STACK_BYTES,
    PAGE_BYTES = 4096,
    AUX_PAGE_SIZE = 6
};

static const uint32_t usual_stack_top = 0xc0000000;

/* A device never learns the file's name, and the guest must not see a difference. */
static const char program_name[] = "guest";

static uint32_t find_stack_top(const struct sc_memory *memory)
{
    uint32_t top = usual_stack_top;
    for (size_t i = 0; i < memory->ranges.count && top >= 2 * STACK_BYTES;) {
        const struct sc_memory_range *range = &memory->ranges.items[i++];
        if (range->address < top && (uint64_t)range->address + range->size > top - STACK_BYTES) {
            top -= STACK_BYTES;
            i = 0;
        }
    }
    return top;
}

/* From sp up: argc, argv, 0, the empty environment's 0, the auxiliary vector, the strings. */
static uint32_t push_arguments(struct sc_machine *machine, uint32_t top)
{
    static const uint32_t tail[] = {0, 0, AUX_PAGE_SIZE, PAGE_BYTES, 0, 0};
    size_t argc = machine->process.args.count + 1;
    size_t word_count = 1 + argc + SC_COUNT(tail);
    uint32_t *words = sc_alloc(word_count, sizeof *words);
    words[0] = (uint32_t)argc;
    for (size_t i = argc; i-- > 0;) {
        const char *arg = i ? machine->process.args.items[i - 1] : program_name;
        top -= (uint32_t)strlen(arg) + 1;
        sc_memory_preset(&machine->memory, top, arg, strlen(arg) + 1);
        words[1 + i] = top;
    }
    memcpy(words + 1 + argc, tail, sizeof tail);
    uint32_t sp = (top - (uint32_t)(word_count * sizeof *words)) & ~15U;
    sc_memory_preset(&machine->memory, sp, words, word_count * sizeof *words);
    free(words);
    return sp;
}

void sc_machine_start(struct sc_machine *machine, bool is_rv32e)
{
    struct sc_process *process = &machine->process;
    process->is_rv32e = is_rv32e;
    process->heap_start =
        (SC_MIN(process->heap_start, 0U - PAGE_BYTES) + PAGE_BYTES - 1) & (0U - PAGE_BYTES);
    process->heap_end = process->heap_start;
    process->stack_top = find_stack_top(&machine->memory);
    process->mapped_start = process->stack_top - STACK_BYTES;
    sc_memory_add_range(&machine->memory, process->mapped_start, STACK_BYTES, SC_RANGE_DATA);
    machine->cpu.x[SC_REG_SP] = push_arguments(machine, process->stack_top);
}
