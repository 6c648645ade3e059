/* RISC-V semihosting: the call's number is in a0, and its argument or argument block in a1. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "shared/isa/rv32/step.h"
#include "shared/machine/bus.h"

enum {
    APPLICATION_EXIT = 0x20026,
    TICKS_PER_SECOND = 1000000,
    MAX_BLOCK_WORDS = 4
};

struct call {
    struct sc_machine *machine;
    uint32_t argument;
    uint32_t block[MAX_BLOCK_WORDS];
};

/* Turns a negative errno into -1 and remembers it. */
static uint32_t report(const struct call *call, int64_t result)
{
    if (result >= 0)
        return (uint32_t)result;
    call->machine->process.semihost_errno = (uint32_t)-result;
    return UINT32_MAX;
}

static int read_name(const struct call *call, uint32_t address, uint32_t length,
                     char name[PATH_MAX])
{
    if (length >= PATH_MAX)
        return -ENAMETOOLONG;
    name[length] = '\0';
    return sc_bus_read(call->machine, address, name, length) ? 0 : -EFAULT;
}

/* Modes count through fopen's r, rb, r+, r+b, w, wb, w+, w+b, a, ab, a+ and a+b. */
static uint32_t sys_open(const struct call *call)
{
    static const int flags[] = {O_RDONLY,
                                O_RDWR,
                                O_WRONLY | O_CREAT | O_TRUNC,
                                O_RDWR | O_CREAT | O_TRUNC,
                                O_WRONLY | O_CREAT | O_APPEND,
                                O_RDWR | O_CREAT | O_APPEND};
    /* The magic number, then the bits for SYS_EXIT_EXTENDED and for a separate stderr. */
    static const uint8_t features[] = {'S', 'H', 'F', 'B', 0x03};
    struct sc_files *files = &call->machine->files;
    uint32_t mode = call->block[1];
    char name[PATH_MAX];
    int error = mode / 2 < SC_COUNT(flags) ? read_name(call, call->block[0], call->block[2], name)
                                           : -EINVAL;
    if (error < 0)
        return report(call, error);
    if (strcmp(name, ":tt") == 0)
        return report(call, sc_files_open_console(files, (int)mode / 4));
    if (strcmp(name, ":semihosting-features") == 0)
        return report(call, mode < 2 ? sc_files_open_constant(files, features, sizeof features)
                                     : -EACCES);
    return report(call, sc_files_open(files, name, flags[mode / 2]));
}

static uint32_t sys_close(const struct call *call)
{
    return report(call, sc_files_close(&call->machine->files, call->block[0]));
}

/* The console calls work even if the guest has closed its handles. */
static void print(const struct call *call, const char *text, size_t size)
{
    const struct sc_console *console = &call->machine->files.console;
    if (console->write && size)
        console->write(console->context, SC_STDOUT, text, size);
}

static uint32_t sys_writec(const struct call *call)
{
    char byte;
    if (sc_bus_read(call->machine, call->argument, &byte, 1))
        print(call, &byte, 1);
    return 0;
}

static bool can_read_text(struct sc_machine *machine, uint32_t address)
{
    for (char byte = 1; machine->proxy && byte; address++) {
        if (!sc_bus_read(machine, address, &byte, 1))
            return false;
    }
    return true;
}

static uint32_t sys_write0(const struct call *call)
{
    char text[256];
    size_t size = 0;
    if (!can_read_text(call->machine, call->argument))
        return 0;
    for (uint32_t address = call->argument;
         sc_bus_read(call->machine, address, &text[size], 1) && text[size]; address++) {
        if (++size == sizeof text) {
            print(call, text, size);
            size = 0;
        }
    }
    print(call, text, size);
    return 0;
}

static uint32_t sys_readc(const struct call *call)
{
    const struct sc_console *console = &call->machine->files.console;
    uint8_t byte = 0;
    if (!console->read || console->read(console->context, &byte, 1) == 0)
        sc_step_end(call->machine, SC_GUEST_END_OF_INPUT,
                    "the guest read past the end of its input, which SYS_READC cannot report, so "
                    "the run ends");
    return byte;
}

/* Reads and writes answer with the number of bytes that they did not move. */
static uint32_t report_left(const struct call *call, int64_t moved)
{
    report(call, moved);
    return call->block[2] - (uint32_t)SC_MAX(moved, 0);
}

static uint32_t sys_write(const struct call *call)
{
    return report_left(
        call, sc_bus_write_file(call->machine, call->block[0], call->block[1], call->block[2]));
}

static uint32_t sys_read(const struct call *call)
{
    return report_left(
        call, sc_bus_read_file(call->machine, call->block[0], call->block[1], call->block[2]));
}

static uint32_t sys_iserror(const struct call *call)
{
    return (int32_t)call->block[0] < 0;
}

static uint32_t sys_istty(const struct call *call)
{
    int64_t size = sc_files_size(&call->machine->files, call->block[0]);
    return size == -ESPIPE ? 1 : report(call, SC_MIN(size, 0));
}

static uint32_t sys_seek(const struct call *call)
{
    int64_t position =
        sc_files_seek(&call->machine->files, call->block[0], call->block[1], SEEK_SET);
    return report(call, SC_MIN(position, 0));
}

static uint32_t sys_flen(const struct call *call)
{
    int64_t size = sc_files_size(&call->machine->files, call->block[0]);
    return report(call, size == -ESPIPE ? 0 : size);
}

static uint32_t sys_tmpnam(const struct call *call)
{
    char name[32];
    size_t size = (size_t)snprintf(name, sizeof name, "guest-%02x.tmp", call->block[1] & 0xff) + 1;
    if (size > call->block[2])
        return report(call, -ENAMETOOLONG);
    sc_bus_write(call->machine, call->block[0], name, size);
    return 0;
}

static uint32_t sys_remove(const struct call *call)
{
    char name[PATH_MAX];
    int error = read_name(call, call->block[0], call->block[1], name);
    return report(call, error < 0 ? error : sc_sandbox_remove(&call->machine->files.sandbox, name));
}

static uint32_t sys_rename(const struct call *call)
{
    char from[PATH_MAX], to[PATH_MAX];
    int error = read_name(call, call->block[0], call->block[1], from);
    if (error == 0)
        error = read_name(call, call->block[2], call->block[3], to);
    return report(call,
                  error < 0 ? error : sc_sandbox_rename(&call->machine->files.sandbox, from, to));
}

static uint64_t ticks(const struct call *call)
{
    return (uint64_t)(sc_clock_now(&call->machine->clock) / (SC_PS_PER_SECOND / TICKS_PER_SECOND));
}

static uint32_t sys_clock(const struct call *call)
{
    return (uint32_t)(ticks(call) / (TICKS_PER_SECOND / 100));
}

static uint32_t sys_time(const struct call *call)
{
    return (uint32_t)(SC_CLOCK_EPOCH_SECONDS + ticks(call) / TICKS_PER_SECOND);
}

static uint32_t sys_elapsed(const struct call *call)
{
    uint64_t elapsed = ticks(call);
    sc_bus_write(call->machine, call->argument, &elapsed, sizeof elapsed);
    return 0;
}

static uint32_t sys_tickfreq(const struct call *call)
{
    (void)call;
    return TICKS_PER_SECOND;
}

static uint32_t sys_system(const struct call *call)
{
    return report(call, -EPERM);
}

static uint32_t sys_errno(const struct call *call)
{
    return call->machine->process.semihost_errno;
}

static uint32_t sys_get_cmdline(const struct call *call)
{
    struct sc_machine *machine = call->machine;
    const struct sc_process *process = &machine->process;
    size_t total = 0;
    for (size_t i = 0; i < process->args.count; i++)
        total += strlen(process->args.items[i]) + (i > 0);
    if (total >= call->block[1])
        return report(call, -E2BIG);
    uint32_t address = call->block[0], length = (uint32_t)total;
    for (size_t i = 0; i < process->args.count; i++) {
        uint32_t size = (uint32_t)strlen(process->args.items[i]);
        if (i > 0)
            sc_bus_write(machine, address++, " ", 1);
        sc_bus_write(machine, address, process->args.items[i], size);
        address += size;
    }
    sc_bus_write(machine, address, "", 1);
    sc_bus_write(machine, call->argument + 4, &length, sizeof length);
    return 0;
}

/* Zeros tell the guest to use the heap and stack that its linker script gave it. */
static uint32_t sys_heapinfo(const struct call *call)
{
    static const uint32_t unknown[4];
    sc_bus_write(call->machine, call->block[0] ? call->block[0] : call->argument, unknown,
                 sizeof unknown);
    return 0;
}

static uint32_t sys_exit(const struct call *call)
{
    sc_step_exit(call->machine, call->argument != APPLICATION_EXIT);
    return 0;
}

static uint32_t sys_exit_extended(const struct call *call)
{
    sc_step_exit(call->machine, call->block[0] == APPLICATION_EXIT ? call->block[1] : 1);
    return 0;
}

static const struct {
    uint32_t (*serve)(const struct call *call);
    uint32_t block_words;
} calls[] = {
    [0x01] = {sys_open, 3},          [0x02] = {sys_close, 1},    [0x03] = {sys_writec, 0},
    [0x04] = {sys_write0, 0},        [0x05] = {sys_write, 3},    [0x06] = {sys_read, 3},
    [0x07] = {sys_readc, 0},         [0x08] = {sys_iserror, 1},  [0x09] = {sys_istty, 1},
    [0x0a] = {sys_seek, 2},          [0x0c] = {sys_flen, 1},     [0x0d] = {sys_tmpnam, 3},
    [0x0e] = {sys_remove, 2},        [0x0f] = {sys_rename, 4},   [0x10] = {sys_clock, 0},
    [0x11] = {sys_time, 0},          [0x12] = {sys_system, 0},   [0x13] = {sys_errno, 0},
    [0x15] = {sys_get_cmdline, 2},   [0x16] = {sys_heapinfo, 1}, [0x18] = {sys_exit, 0},
    [0x20] = {sys_exit_extended, 2}, [0x30] = {sys_elapsed, 0},  [0x31] = {sys_tickfreq, 0},
};

void sc_machine_semihost(struct sc_machine *machine)
{
    uint32_t *x = machine->cpu.x, number = x[SC_REG_A0];
    struct call call = {.machine = machine, .argument = x[SC_REG_A1]};
    if (number >= SC_COUNT(calls) || !calls[number].serve)
        sc_machine_fault(machine, SC_GUEST_FAULT_SEMIHOST_CALL, number);
    else if (sc_bus_read(machine, call.argument, call.block,
                         sizeof(uint32_t) * calls[number].block_words))
        x[SC_REG_A0] = calls[number].serve(&call);
}
