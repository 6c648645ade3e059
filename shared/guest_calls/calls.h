/*
 * A guest's system calls, for every kind of device: no C library, no heap and no registers. The
 * device gives its memory, files, clock and end as callbacks. docs/system-calls.md lists them.
 */
#ifndef SC_GUEST_CALLS_CALLS_H
#define SC_GUEST_CALLS_CALLS_H

#include "shared/guest_calls/handles.h"
#include "shared/guest_calls/start_flags.h"

enum {
    SC_PROCESS_PAGE_BYTES = 4096,
    SC_PROCESS_STACK_BYTES = 8 << 20,
    SC_PROCESS_RELEASE_BYTES = 64,         /* the heap is given back in such units */
    SC_PROCESS_EPOCH_SECONDS = 1704067200, /* a run starts at 2024-01-01 00:00 UTC */
    SC_PROCESS_UNKNOWN_CALLS = 4,          /* see `is_new_call` */
};

/* Where the stack of a device with a whole address space ends, as under Linux. */
#define SC_PROCESS_STACK_TOP 0xc0000000u

/* The guest's memory. When a function returns false, the call gives up and reads no more. */
struct sc_call_memory {
    void *context;
    bool (*read)(void *context, uint32_t address, void *bytes, uint32_t size);
    bool (*write)(void *context, uint32_t address, const void *bytes, uint32_t size);
    /*
     * Whether a read would succeed; may be NULL. With it, a call has no effect before its last
     * failed read, so a memory that cannot wait may fail, fetch the bytes and have it made again.
     */
    bool (*check)(void *context, uint32_t address, uint32_t size);

    /* The guest gains memory, and gives it up. One of the two must leave zeros there. */
    void (*grant)(void *context, uint32_t address, uint32_t size);
    void (*release)(void *context, uint32_t address, uint32_t size);
    /* Whether the address lies in the guest's variables, heap, mappings or first stack. */
    bool (*is_variable)(void *context, uint32_t address);

    /* For a memory that is all in place: where the byte is. NULL for one that needs buffers. */
    void *(*locate)(void *context, uint32_t address);
};

struct sc_call_time {
    uint64_t seconds;
    uint32_t nanoseconds;
};

enum sc_call_end {
    SC_CALL_EXIT, /* with a status */
    SC_CALL_END_OF_INPUT,
    SC_CALL_ENDLESS_WAIT,
    SC_CALL_UNKNOWN_SEMIHOSTING, /* with its number */
};

/* The words on either side of a number, which is shown in decimal. */
struct sc_call_message {
    const char *before, *after;
};

/* The clock, which counts from the start of the run, the end of the run, and the user. */
struct sc_call_system {
    void *context;
    void (*read_clock)(void *context, struct sc_call_time *now);
    /* Sleeps for `time`, or until the clock shows it. */
    void (*sleep)(void *context, const struct sc_call_time *time, bool is_deadline);
    /* It need not return. If it does, the call's result means nothing. */
    void (*end)(void *context, enum sc_call_end reason, uint32_t value);
    /* Shows a line to the user. warnings.h sees to it that none comes twice. */
    void (*warn)(void *context, const struct sc_call_message *message, uint32_t number);
    /*
     * Remembers an unknown call's number, and says whether it is new. A device with no heap leaves
     * it NULL, and warns only of the first SC_PROCESS_UNKNOWN_CALLS different numbers.
     */
    bool (*is_new_call)(void *context, uint32_t number);
};

/* Sets of the signals 1 to 32, from bit 0. */
struct sc_signals {
    uint32_t ignored, handled, blocked, pending;
};

/* Free pages between mappings. With equal ends, it is an unused entry. */
struct sc_gap {
    uint32_t start, end;
};

/*
 * What the calls remember.
 *
 *   | image | heap ->        <- mappings | stack |
 *           ^ heap_start      mapped_end ^       ^ stack_top
 */
struct sc_process {
    const char *arguments; /* the program's name and its arguments, each ended by a zero */
    uint32_t argument_bytes;
    uint32_t start_flags; /* see start_flags.h */
    uint32_t heap_start, heap_end;
    uint32_t mapped_start, mapped_end;
    uint32_t stack_top;
    struct sc_signals signals;
    uint32_t random_words;
    uint16_t semihosting_error;
    uint8_t warnings_given, unknown_call_count;
    uint16_t unknown_calls[SC_PROCESS_UNKNOWN_CALLS];
};

/* A device as the calls see it. Nothing in it changes, so a board can keep it in flash. */
struct sc_calls {
    const struct sc_call_memory *memory;
    const struct sc_call_system *system;
    const struct sc_handles *handles;
    struct sc_process *process;
    /* For paths and for data on its way, unless the memory has `locate`. A path must fit one. */
    char *buffers[2];
    uint32_t buffer_bytes;
    /* They start as zeros. With none, only the lowest mapping is used again. */
    struct sc_gap *gaps;
    uint32_t gap_count;
};

/* Makes the call with Linux's or newlib's `number` on the six arguments `a`. `sp` is the guest's.
 */
int32_t sc_calls_linux(const struct sc_calls *calls, uint32_t number, const uint32_t *a,
                       uint32_t sp);

/* Makes a semihosting call. `argument` is a value or the address of a block, by the number. */
uint32_t sc_calls_semihosting(const struct sc_calls *calls, uint32_t number, uint32_t argument);

/* Sets out an empty heap, and no mappings yet below `mapped_end`. The arguments are left alone. */
void sc_process_lay_out(struct sc_process *process, uint32_t heap_start, uint32_t mapped_end,
                        uint32_t stack_top);

/* The sp with which the guest starts, and the stack above it as Linux would fill it. */
uint32_t sc_process_first_sp(const struct sc_process *process);
void sc_process_write_stack(const struct sc_process *process, const struct sc_call_memory *memory);

#endif
