#include "shared/guest_calls/process.h"

#include "shared/guest_calls/semihosting.h"
#include "shared/guest_calls/text.h"
#include "shared/guest_calls/transfer.h"
#include "shared/guest_calls/warnings.h"

enum {
    SIGNAL_STATUS = 128,
    STACK_ALIGNMENT = 16,
    WORD_BYTES = 4,
    PICOLIBC_LINE_BYTES = 1024,
    PICOLIBC_MAX_ARGUMENTS = 62,
};

/* The auxiliary vector's keys. */
enum {
    AUX_END = 0,
    AUX_HEADERS = 3,
    AUX_HEADER_BYTES = 4,
    AUX_HEADER_COUNT = 5,
    AUX_PAGE_BYTES = 6,
    AUX_RANDOM = 25,
};

/* The words of the first stack beside argv: argc, two ends of lists, and the auxiliary vector. */
enum {
    FIXED_WORDS = 3 + 3 * 2,
    HEADER_WORDS = 3 * 2,
};

/* Fixed, so that runs can be repeated. C libraries make the stack's canary from them. */
static const uint32_t random_words[] = {0x9e3779b9, 0x7f4a7c15, 0xf39cc060, 0x5cedc834};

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
    uint32_t words = FIXED_WORDS + count_arguments(process) +
                     (sc_start_flags_header_count(process->start_flags) ? HEADER_WORDS : 0);
    uint32_t sp = process->stack_top - process->argument_bytes - (uint32_t)sizeof random_words -
                  WORD_BYTES * words;
    return sp - sp % STACK_ALIGNMENT;
}

/* These return the address that follows. */
static uint32_t put_word(const struct sc_call_memory *memory, uint32_t address, uint32_t word)
{
    memory->write(memory->context, address, &word, WORD_BYTES);
    return address + WORD_BYTES;
}

static uint32_t put_pair(const struct sc_call_memory *memory, uint32_t address, uint32_t key,
                         uint32_t value)
{
    return put_word(memory, put_word(memory, address, key), value);
}

/* From sp up: argc, argv, an empty environment, the auxiliary vector, random bytes, strings. */
void sc_process_write_stack(const struct sc_process *process, const struct sc_call_memory *memory)
{
    uint32_t strings = process->stack_top - process->argument_bytes, flags = process->start_flags;
    uint32_t address = put_word(memory, sc_process_first_sp(process), count_arguments(process));
    for (uint32_t at = 0; at < process->argument_bytes; at = next_argument(process, at))
        address = put_word(memory, address, strings + at);
    address = put_pair(memory, address, 0, 0);
    if (sc_start_flags_header_count(flags)) {
        address = put_pair(memory, address, AUX_HEADERS, sc_start_flags_header_address(flags));
        address = put_pair(memory, address, AUX_HEADER_BYTES, SC_START_PROGRAM_HEADER_BYTES);
        address = put_pair(memory, address, AUX_HEADER_COUNT, sc_start_flags_header_count(flags));
    }
    address = put_pair(memory, address, AUX_PAGE_BYTES, SC_PROCESS_PAGE_BYTES);
    address = put_pair(memory, address, AUX_RANDOM, address + 4 * WORD_BYTES);
    address = put_pair(memory, address, AUX_END, 0);
    memory->write(memory->context, address, random_words, sizeof random_words);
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

/* The words that a guest finds in its arguments, once they are joined by spaces. */
static uint32_t count_words(const struct sc_process *process)
{
    uint32_t count = 0;
    bool follows_gap = true;
    for (uint32_t at = next_argument(process, 0); at < process->argument_bytes; at++) {
        bool is_gap = !process->arguments[at] || process->arguments[at] == ' ';
        count += follows_gap && !is_gap;
        follows_gap = is_gap;
    }
    return count;
}

/* Only of picolibc, which its room for the line gives away, is it known how it splits that. */
static void warn_of_lost_words(const struct sc_calls *calls, uint32_t room_bytes)
{
    uint32_t words = count_words(calls->process);
    bool is_settled = calls->process->start_flags & (SC_START_TAKES_NAME | SC_START_TAKES_NO_NAME);
    if (room_bytes == PICOLIBC_LINE_BYTES && words > PICOLIBC_MAX_ARGUMENTS)
        sc_warn_once(calls, SC_WARNING_MANY_ARGUMENTS, PICOLIBC_MAX_ARGUMENTS);
    if (room_bytes != PICOLIBC_LINE_BYTES && words && !is_settled)
        sc_warn_once(calls, SC_WARNING_NO_PROGRAM_NAME, words);
}

/* The arguments joined by spaces, after the program's name if the guest takes one. */
int32_t sc_semihosting_get_cmdline(const struct sc_calls *calls, uint32_t argument,
                                   const uint32_t *block)
{
    const struct sc_process *process = calls->process;
    uint32_t first = process->start_flags & SC_START_TAKES_NAME ? 0 : next_argument(process, 0);
    uint32_t length = first < process->argument_bytes ? process->argument_bytes - first - 1 : 0;
    if (length >= block[1]) {
        sc_warn_once(calls, SC_WARNING_LONG_COMMAND_LINE, block[1]);
        return -SC_E2BIG;
    }
    warn_of_lost_words(calls, block[1]);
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
