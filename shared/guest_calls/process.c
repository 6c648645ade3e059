#include "shared/guest_calls/process.h"

#include "shared/guest_calls/semihosting.h"
#include "shared/guest_calls/text.h"
#include "shared/guest_calls/transfer.h"

enum {
    SIGNAL_STATUS = 128,
    AUX_PAGE_SIZE = 6,
    STACK_ALIGNMENT = 16,
    WORD_BYTES = 4,
};

/* The ends of argv and of the empty environment, then the auxiliary vector. */
static const uint32_t stack_tail[] = {0, 0, AUX_PAGE_SIZE, SC_PROCESS_PAGE_BYTES, 0, 0};

/* From the offset of one argument to that of the next. */
static uint32_t next_argument(const struct sc_process *process, uint32_t offset)
{
    return offset + sc_text_length(process->arguments + offset) + 1;
}

static uint32_t count_arguments(const struct sc_process *process)
{
    uint32_t count = 0;
    for (uint32_t at = 0; at < process->argument_bytes; at = next_argument(process, at))
        count++;
    return count;
}

uint32_t sc_process_first_sp(const struct sc_process *process)
{
    uint32_t sp = process->stack_top - process->argument_bytes - (uint32_t)sizeof stack_tail -
                  WORD_BYTES * (1 + count_arguments(process));
    return sp - sp % STACK_ALIGNMENT;
}

/* From sp up: argc, argv, the tail, the strings. */
void sc_process_write_stack(const struct sc_process *process, const struct sc_call_memory *memory)
{
    uint32_t address = sc_process_first_sp(process), word = count_arguments(process);
    uint32_t strings = process->stack_top - process->argument_bytes;
    memory->write(memory->context, address, &word, WORD_BYTES);
    for (uint32_t at = 0; at < process->argument_bytes; at = next_argument(process, at)) {
        word = strings + at;
        address += WORD_BYTES;
        memory->write(memory->context, address, &word, WORD_BYTES);
    }
    memory->write(memory->context, address + WORD_BYTES, stack_tail, sizeof stack_tail);
    memory->write(memory->context, strings, process->arguments, process->argument_bytes);
}

void sc_linux_exit(const struct sc_calls *calls, uint32_t status)
{
    calls->system->end(calls->system->context, SC_CALL_EXIT, status);
}

void sc_linux_kill(const struct sc_calls *calls, uint32_t signal)
{
    if (signal)
        sc_linux_exit(calls, SIGNAL_STATUS + signal);
}

void sc_semihosting_exit(const struct sc_calls *calls, uint32_t reason, uint32_t status)
{
    sc_linux_exit(calls, reason == SC_SYS_APPLICATION_EXIT ? status : 1);
}

/* The arguments joined by spaces, without the program's name. */
int32_t sc_semihosting_get_cmdline(const struct sc_calls *calls, uint32_t argument,
                                   const uint32_t *block)
{
    const struct sc_process *process = calls->process;
    uint32_t first = next_argument(process, 0);
    uint32_t length = first < process->argument_bytes ? process->argument_bytes - first - 1 : 0;
    if (length >= block[1])
        return -SC_E2BIG;
    for (uint32_t i = 0; i < length; i++) {
        const char *next = &process->arguments[first + i];
        sc_transfer_out(calls, block[0] + i, *next ? next : " ", 1);
    }
    sc_transfer_out(calls, block[0] + length, "", 1);
    sc_transfer_out(calls, argument + WORD_BYTES, &length, sizeof length);
    return 0;
}

/* Zeros tell the guest to use the heap and stack that its linker script gave it. */
void sc_semihosting_heapinfo(const struct sc_calls *calls, uint32_t argument, const uint32_t *block)
{
    static const uint32_t unknown[4];
    sc_transfer_out(calls, block[0] ? block[0] : argument, unknown, sizeof unknown);
}
