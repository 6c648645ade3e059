/* A device for the guest's calls: a small memory, a few files, a console and a clock. */
#ifndef SC_TESTS_FAKE_DEVICE_H
#define SC_TESTS_FAKE_DEVICE_H

#include "shared/guest_calls/calls.h"
#include "tests/unit/unit.h"

enum {
    MEMORY_BYTES = 0x10000,
    PATH_AT = 0x100, /* places for a test's arguments and results */
    OTHER_PATH_AT = 0x180,
    BLOCK_AT = 0x200,
    DATA_AT = 0x400,
    HEAP_START = 0x1000,
    MAPPED_END = 0xc000,
    HANDLE_COUNT = 6,
    GAP_COUNT = 2,
    BUFFER_BYTES = 24,
    FILE_BYTES = 128,
};

struct fake_file {
    char name[32], bytes[FILE_BYTES];
    long size;
    int opens;
};

struct fake_device {
    uint8_t bytes[MEMORY_BYTES];
    uint32_t absent; /* a read of this address fails, as if its block were not there; 0 for none */
    struct fake_file files[4];
    const char *input;
    char output[3][128]; /* by stream */
    struct sc_call_time now, slept;
    bool slept_to_deadline;
    int ends;
    enum sc_call_end end_reason;
    uint32_t end_value;
    int warnings;
    char warning[160]; /* the latest */

    struct sc_handle open[HANDLE_COUNT];
    struct sc_gap gaps[GAP_COUNT];
    char buffers[2][BUFFER_BYTES];
    struct sc_call_memory memory;
    struct sc_call_system system;
    struct sc_handles handles;
    struct sc_process process;
    struct sc_calls calls;
};

extern struct fake_device device;

/* Each starts afresh, with the arguments "one" and "two" and the file "digits". */
int use_buffers(void **state);
int use_memory_in_place(void **state);

/* Returns `address`. */
uint32_t put_text(uint32_t address, const char *text);
uint32_t word_at(uint32_t address);
const char *text_at(uint32_t address);

/* NULL if there is no such file. */
struct fake_file *find_file(const char *name);

int32_t linux_call(uint32_t number, const uint32_t a[6]);
#define LINUX(number, ...) linux_call(number, (const uint32_t[6]){__VA_ARGS__})

/* Puts the block at BLOCK_AT. */
int32_t semihosting_call(uint32_t number, const uint32_t block[4]);
#define SEMIHOSTING(number, ...) semihosting_call(number, (const uint32_t[4]){__VA_ARGS__})

#endif
