/* System calls with Linux's numbers, and the few more that newlib uses. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "shared/isa/rv32/step.h"
#include "shared/machine/bus.h"

enum {
    PAGE_BYTES = 4096,
    GUEST_PID = 1,
    MAX_VECTORS = 1024,
    LINUX_AT_FDCWD = -100,
    LINUX_MAP_FIXED = 0x10,
    LINUX_MAP_ANONYMOUS = 0x20,
    NS_PER_SECOND = 1000000000,
};

/* The bits of open's flags, which newlib numbers differently. */
struct open_bits {
    uint32_t create, exclusive, truncate, append;
};
static const struct open_bits linux_bits = {0x40, 0x80, 0x200, 0x400};
static const struct open_bits newlib_bits = {0x200, 0x800, 0x400, 0x8};

/* struct stat64 as the kernel and newlib lay it out on RV32. */
struct guest_stat {
    uint64_t device, inode;
    uint32_t mode, links, user, group;
    uint64_t special_device, padding;
    int64_t size;
    uint32_t block_bytes, more_padding;
    int64_t blocks;
    uint32_t times[8];
};

/* Each call gets a0 to a5 and returns a0: its result, or a negative errno. */
typedef int64_t serve_call(struct sc_machine *machine, const uint32_t *a);

static int64_t give(struct sc_machine *machine, uint32_t address, const void *bytes, size_t size)
{
    return address && sc_bus_write(machine, address, bytes, size) ? 0 : -EFAULT;
}

static int64_t sys_exit(struct sc_machine *machine, const uint32_t *a)
{
    sc_step_exit(machine, a[0]);
    return 0;
}

/* abort() ends here, and gets the status that a shell would show. */
static int64_t raise_signal(struct sc_machine *machine, uint32_t signal)
{
    if (signal)
        sc_step_exit(machine, 128 + signal);
    return 0;
}

static int64_t sys_kill(struct sc_machine *machine, const uint32_t *a)
{
    return raise_signal(machine, a[1]);
}

static int64_t sys_tgkill(struct sc_machine *machine, const uint32_t *a)
{
    return raise_signal(machine, a[2]);
}

static int64_t sys_read(struct sc_machine *machine, const uint32_t *a)
{
    return sc_bus_read_file(machine, a[0], a[1], SC_MIN(a[2], INT32_MAX));
}

static int64_t sys_write(struct sc_machine *machine, const uint32_t *a)
{
    return a[2] > INT32_MAX ? -EINVAL : sc_bus_write_file(machine, a[0], a[1], a[2]);
}

static int64_t move_vectors(struct sc_machine *machine, const uint32_t *a, serve_call *move)
{
    if (a[2] > MAX_VECTORS)
        return -EINVAL;
    if (!sc_bus_can_read(machine, a[1], 8 * (size_t)a[2]))
        return -EFAULT;
    int64_t total = 0;
    for (uint32_t i = 0; i < a[2]; i++) {
        uint32_t part[3] = {a[0]};
        if (!sc_bus_read(machine, a[1] + 8 * i, &part[1], 8))
            return -EFAULT;
        int64_t moved = move(machine, part);
        if (moved < 0)
            return total ? total : moved;
        total += moved;
        if (moved < part[2])
            break;
    }
    return total;
}

static int64_t sys_readv(struct sc_machine *machine, const uint32_t *a)
{
    return move_vectors(machine, a, sys_read);
}

static bool can_read_vectors(struct sc_machine *machine, uint32_t address, uint32_t count)
{
    for (uint32_t i = 0, part[2]; machine->proxy && i < SC_MIN(count, MAX_VECTORS); i++) {
        if (!sc_bus_read(machine, address + 8 * i, part, sizeof part) ||
            (part[1] <= INT32_MAX && !sc_bus_can_read(machine, part[0], part[1])))
            return false;
    }
    return true;
}

static int64_t sys_writev(struct sc_machine *machine, const uint32_t *a)
{
    if (!can_read_vectors(machine, a[1], a[2]))
        return -EFAULT;
    return move_vectors(machine, a, sys_write);
}

/* No folder can be opened, so paths start from the current one. */
static int read_path_at(struct sc_machine *machine, uint32_t dir, uint32_t address,
                        char path[PATH_MAX])
{
    return (int32_t)dir == LINUX_AT_FDCWD ? sc_bus_read_path(machine, address, path, PATH_MAX)
                                          : -EBADF;
}

static int open_at(struct sc_machine *machine, uint32_t dir, uint32_t address, uint32_t flags,
                   const struct open_bits *bits)
{
    char path[PATH_MAX];
    int error =
        (flags & O_ACCMODE) == O_ACCMODE ? -EINVAL : read_path_at(machine, dir, address, path);
    int host_flags = (int)(flags & O_ACCMODE) | (flags & bits->create ? O_CREAT : 0) |
                     (flags & bits->exclusive ? O_EXCL : 0) |
                     (flags & bits->truncate ? O_TRUNC : 0) | (flags & bits->append ? O_APPEND : 0);
    return error < 0 ? error : sc_files_open(&machine->files, path, host_flags);
}

static int64_t sys_openat(struct sc_machine *machine, const uint32_t *a)
{
    return open_at(machine, a[0], a[1], a[2], &linux_bits);
}

/* Only newlib has this call. Its ports pass either kind of flags; 0x40 is unused in its own. */
static int64_t sys_open(struct sc_machine *machine, const uint32_t *a)
{
    return open_at(machine, (uint32_t)LINUX_AT_FDCWD, a[0], a[1],
                   a[1] & linux_bits.create ? &linux_bits : &newlib_bits);
}

static int64_t sys_close(struct sc_machine *machine, const uint32_t *a)
{
    return sc_files_close(&machine->files, a[0]);
}

/*
 * Linux has llseek(fd, high, low, result, whence) where newlib has lseek(fd, offset, whence) and
 * zeros after that. Bare runtimes leave a3 and a4 as they were, so all must look like llseek's.
 */
static bool means_llseek(const struct sc_machine *machine, const uint32_t *a)
{
    if (a[2] > SEEK_END)
        return a[3] != 0;
    bool is_data = sc_memory_in_range(&machine->memory, a[3], SC_RANGE_DATA) ||
                   a[3] - machine->cpu.x[SC_REG_SP] < PAGE_BYTES;
    return a[1] == 0 && a[3] && a[3] % 4 == 0 && is_data && a[4] <= SEEK_END;
}

static int64_t sys_lseek(struct sc_machine *machine, const uint32_t *a)
{
    if (!means_llseek(machine, a))
        return sc_files_seek(&machine->files, a[0], (int32_t)a[1], a[2]);
    int64_t position =
        sc_files_seek(&machine->files, a[0], (int64_t)((uint64_t)a[1] << 32 | a[2]), a[4]);
    return position < 0 ? position : give(machine, a[3], &position, sizeof position);
}

static int64_t sys_fstat(struct sc_machine *machine, const uint32_t *a)
{
    int64_t size = sc_files_size(&machine->files, a[0]);
    if (size < 0 && size != -ESPIPE)
        return size;
    struct guest_stat status = {
        .mode = size < 0 ? S_IFCHR | 0620 : S_IFREG | 0644,
        .links = 1,
        .size = SC_MAX(size, 0),
        .block_bytes = PAGE_BYTES,
        .blocks = (SC_MAX(size, 0) + 511) / 512,
    };
    return give(machine, a[1], &status, sizeof status);
}

/* Checks that the file can be opened, and describes it if `result` is not 0. */
static int64_t stat_at(struct sc_machine *machine, uint32_t dir, uint32_t path, uint32_t result)
{
    int handle = open_at(machine, dir, path, O_RDONLY, &linux_bits);
    if (handle < 0)
        return handle;
    int64_t error = result ? sys_fstat(machine, (uint32_t[]){(uint32_t)handle, result}) : 0;
    sc_files_close(&machine->files, (uint32_t)handle);
    return error;
}

static int64_t sys_fstatat(struct sc_machine *machine, const uint32_t *a)
{
    return stat_at(machine, a[0], a[1], a[2]);
}

static int64_t sys_stat(struct sc_machine *machine, const uint32_t *a)
{
    return stat_at(machine, (uint32_t)LINUX_AT_FDCWD, a[0], a[1]);
}

static int64_t sys_faccessat(struct sc_machine *machine, const uint32_t *a)
{
    return stat_at(machine, a[0], a[1], 0);
}

static int64_t sys_access(struct sc_machine *machine, const uint32_t *a)
{
    return stat_at(machine, (uint32_t)LINUX_AT_FDCWD, a[0], 0);
}

static int64_t sys_unlinkat(struct sc_machine *machine, const uint32_t *a)
{
    char path[PATH_MAX];
    int error = read_path_at(machine, a[0], a[1], path);
    return error < 0 ? error : sc_sandbox_remove(&machine->files.sandbox, path);
}

static int64_t sys_unlink(struct sc_machine *machine, const uint32_t *a)
{
    return sys_unlinkat(machine, (uint32_t[]){(uint32_t)LINUX_AT_FDCWD, a[0]});
}

static int64_t sys_renameat(struct sc_machine *machine, const uint32_t *a)
{
    char from[PATH_MAX], to[PATH_MAX];
    int error = read_path_at(machine, a[0], a[1], from);
    if (error == 0)
        error = read_path_at(machine, a[2], a[3], to);
    return error < 0 ? error : sc_sandbox_rename(&machine->files.sandbox, from, to);
}

static int64_t sys_renameat2(struct sc_machine *machine, const uint32_t *a)
{
    return a[4] ? -EINVAL : sys_renameat(machine, a);
}

static uint64_t round_up(uint64_t value, uint64_t step)
{
    return (value + step - 1) / step * step;
}

/* Memory counts against --ram when it is written, not when it is asked for. */
static int64_t sys_brk(struct sc_machine *machine, const uint32_t *a)
{
    struct sc_process *process = &machine->process;
    bool is_below_stack = process->heap_start < process->stack_top;
    if (a[0] < process->heap_start || (is_below_stack && a[0] > process->mapped_start))
        return process->heap_end;
    uint64_t kept = round_up(a[0], SC_MEMORY_UNIT_BYTES),
             old = round_up(process->heap_end, SC_MEMORY_UNIT_BYTES);
    if (kept < old)
        sc_bus_clear(machine, (uint32_t)kept, (uint32_t)(old - kept));
    sc_memory_add_range(&machine->memory, process->heap_start, a[0] - process->heap_start,
                        SC_RANGE_DATA);
    process->heap_end = a[0];
    return a[0];
}

static int64_t sys_mmap(struct sc_machine *machine, const uint32_t *a)
{
    struct sc_process *process = &machine->process;
    uint64_t size = round_up(a[1], PAGE_BYTES);
    if (size == 0 || (a[3] & (LINUX_MAP_ANONYMOUS | LINUX_MAP_FIXED)) != LINUX_MAP_ANONYMOUS)
        return -EINVAL;
    if (process->heap_end + size > process->mapped_start)
        return -ENOMEM;
    process->mapped_start -= (uint32_t)size;
    sc_memory_add_range(&machine->memory, process->mapped_start, (uint32_t)size, SC_RANGE_DATA);
    return process->mapped_start;
}

/* Only the latest mapping is used again. */
static int64_t sys_munmap(struct sc_machine *machine, const uint32_t *a)
{
    struct sc_process *process = &machine->process;
    uint64_t size = round_up(a[1], PAGE_BYTES);
    if (a[0] == process->mapped_start &&
        a[0] + size <= process->stack_top - SC_PROCESS_STACK_BYTES) {
        sc_bus_clear(machine, a[0], (uint32_t)size);
        process->mapped_start += (uint32_t)size;
    }
    return 0;
}

/* Seconds and a fraction, each of 64 bits. */
static int64_t give_time(struct sc_machine *machine, uint32_t address, bool is_date,
                         sc_picoseconds unit)
{
    sc_picoseconds now = sc_clock_now(&machine->clock);
    uint64_t time[2] = {(uint64_t)(now / SC_PS_PER_SECOND) + (is_date ? SC_CLOCK_EPOCH_SECONDS : 0),
                        (uint64_t)(now % SC_PS_PER_SECOND / unit)};
    return give(machine, address, time, sizeof time);
}

static int64_t sys_clock_gettime(struct sc_machine *machine, const uint32_t *a)
{
    return give_time(machine, a[1], a[0] == 0, SC_PS_PER_NS);
}

static int64_t sys_gettimeofday(struct sc_machine *machine, const uint32_t *a)
{
    return give_time(machine, a[0], true, SC_PS_PER_US);
}

static int64_t sys_times(struct sc_machine *machine, const uint32_t *a)
{
    uint32_t times[4] = {(uint32_t)(sc_clock_now(&machine->clock) / (SC_PS_PER_SECOND / 100))};
    give(machine, a[0], times, sizeof times);
    return times[0];
}

static int64_t sys_clock_nanosleep(struct sc_machine *machine, const uint32_t *a)
{
    uint32_t time[4]; /* seconds and nanoseconds, each of 64 bits */
    if (!sc_bus_read(machine, a[2], time, sizeof time) || time[1] || time[2] >= NS_PER_SECOND)
        return -EINVAL;
    bool is_absolute = a[1] & 1;
    uint32_t epoch = is_absolute && a[0] == 0 ? SC_CLOCK_EPOCH_SECONDS : 0;
    sc_picoseconds span =
        (time[0] - SC_MIN(time[0], epoch)) * SC_PS_PER_SECOND + time[2] * SC_PS_PER_NS;
    sc_step_sleep(machine, span + (is_absolute ? 0 : sc_clock_now(&machine->clock)));
    return 0;
}

/* A call with no function always gives the same answer. */
static const struct {
    uint32_t number;
    int32_t answer;
    serve_call *serve;
} calls[] = {
    {64, 0, sys_write},      {63, 0, sys_read},           {214, 0, sys_brk},
    {29, -ENOTTY, NULL}, /* ioctl */
    {35, 0, sys_unlinkat},   {38, 0, sys_renameat},       {48, 0, sys_faccessat},
    {56, 0, sys_openat},     {57, 0, sys_close},          {62, 0, sys_lseek},
    {65, 0, sys_readv},      {66, 0, sys_writev},         {79, 0, sys_fstatat},
    {80, 0, sys_fstat},      {93, 0, sys_exit},           {94, 0, sys_exit},
    {96, GUEST_PID, NULL}, /* set_tid_address */
    {129, 0, sys_kill},      {130, 0, sys_kill},          {131, 0, sys_tgkill},
    {134, 0, NULL}, /* rt_sigaction */
    {135, 0, NULL}, /* rt_sigprocmask */
    {153, 0, sys_times},     {169, 0, sys_gettimeofday},  {172, GUEST_PID, NULL}, /* getpid */
    {178, GUEST_PID, NULL},                                                       /* gettid */
    {215, 0, sys_munmap},    {222, 0, sys_mmap},          {226, 0, NULL},         /* mprotect */
    {276, 0, sys_renameat2}, {403, 0, sys_clock_gettime}, {407, 0, sys_clock_nanosleep},
    {1024, 0, sys_open},     {1026, 0, sys_unlink},       {1033, 0, sys_access},
    {1038, 0, sys_stat},
};

void sc_machine_ecall(struct sc_machine *machine)
{
    uint32_t *x = machine->cpu.x;
    uint32_t number = x[machine->process.is_rv32e ? SC_REG_T0 : SC_REG_A7];
    int64_t result = -ENOSYS;
    for (size_t i = 0; i < SC_COUNT(calls); i++) {
        if (calls[i].number == number) {
            result = calls[i].serve ? calls[i].serve(machine, &x[SC_REG_A0]) : calls[i].answer;
            break;
        }
    }
    x[SC_REG_A0] = (uint32_t)result;
}
