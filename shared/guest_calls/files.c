#include "shared/guest_calls/files.h"

#include "shared/guest_calls/text.h"
#include "shared/guest_calls/transfer.h"

enum {
    ACCESS_MODES = 3, /* O_RDONLY, O_WRONLY and O_RDWR are 0, 1 and 2 */
    CHARACTER_DEVICE = 0020620,
    REGULAR_FILE = 0100644,
    SECTOR_BYTES = 512,
};

/* The bits of open's flags, which newlib numbers differently. */
struct open_bits {
    uint16_t create, exclusive, truncate, append;
};
static const struct open_bits linux_bits = {0x40, 0x80, 0x200, 0x400};
static const struct open_bits newlib_bits = {0x200, 0x800, 0x400, 0x8};

/* struct stat64 as the kernel and newlib lay it out for a 32-bit guest. */
struct guest_stat {
    uint64_t device, inode;
    uint32_t mode, links, user, group;
    uint64_t special_device, padding;
    int64_t size;
    uint32_t block_bytes, more_padding;
    int64_t blocks;
    uint32_t times[8];
};

static int32_t path_at(const struct sc_calls *calls, uint32_t folder, uint32_t address,
                       uint32_t buffer, const char **path)
{
    return folder == SC_LINUX_CURRENT_FOLDER ? sc_transfer_path(calls, address, buffer, path)
                                             : -SC_EBADF;
}

static uint32_t convert_flags(uint32_t flags, const struct open_bits *bits)
{
    static const uint8_t access[] = {SC_OPEN_READ, SC_OPEN_WRITE, SC_OPEN_READ | SC_OPEN_WRITE, 0};
    return access[flags & ACCESS_MODES] | (flags & bits->create ? SC_OPEN_CREATE : 0U) |
           (flags & bits->exclusive ? SC_OPEN_EXCLUSIVE : 0U) |
           (flags & bits->truncate ? SC_OPEN_TRUNCATE : 0U) |
           (flags & bits->append ? SC_OPEN_APPEND : 0U);
}

static int32_t open_at(const struct sc_calls *calls, uint32_t folder, uint32_t address,
                       uint32_t flags)
{
    const char *path;
    if (!(flags & (SC_OPEN_READ | SC_OPEN_WRITE)))
        return -SC_EINVAL;
    int32_t error = path_at(calls, folder, address, 0, &path);
    return error ? error : sc_handles_open(calls->handles, path, flags);
}

int32_t sc_linux_openat(const struct sc_calls *calls, uint32_t folder, uint32_t path,
                        uint32_t flags)
{
    return open_at(calls, folder, path, convert_flags(flags, &linux_bits));
}

/* Ports of newlib pass either kind of flags, and its own never have Linux's O_CREAT. */
int32_t sc_newlib_open(const struct sc_calls *calls, uint32_t path, uint32_t flags)
{
    const struct open_bits *bits = flags & linux_bits.create ? &linux_bits : &newlib_bits;
    return open_at(calls, SC_LINUX_CURRENT_FOLDER, path, convert_flags(flags, bits));
}

int32_t sc_linux_fstat(const struct sc_calls *calls, uint32_t handle, uint32_t result)
{
    long size = sc_handles_size(calls->handles, handle);
    if (size < 0 && size != -SC_ESPIPE)
        return (int32_t)size;
    struct guest_stat status = {
        .mode = size < 0 ? CHARACTER_DEVICE : REGULAR_FILE,
        .links = 1,
        .size = size < 0 ? 0 : size,
        .block_bytes = SC_PROCESS_PAGE_BYTES,
        .blocks = size <= 0 ? 0 : (size - 1) / SECTOR_BYTES + 1,
    };
    return sc_transfer_result(calls, result, &status, sizeof status);
}

int32_t sc_linux_fstatat(const struct sc_calls *calls, uint32_t folder, uint32_t path,
                         uint32_t result)
{
    int32_t handle = open_at(calls, folder, path, SC_OPEN_READ);
    if (handle < 0)
        return handle;
    int32_t error = result ? sc_linux_fstat(calls, (uint32_t)handle, result) : 0;
    sc_handles_close(calls->handles, (uint32_t)handle);
    return error;
}

int32_t sc_linux_unlinkat(const struct sc_calls *calls, uint32_t folder, uint32_t path)
{
    const char *name;
    int32_t error = path_at(calls, folder, path, 0, &name);
    return error ? error : calls->handles->ops->remove_file(calls->handles->context, name);
}

int32_t sc_linux_renameat(const struct sc_calls *calls, const uint32_t *a)
{
    const char *from, *to;
    int32_t error = path_at(calls, a[0], a[1], 0, &from);
    if (!error)
        error = path_at(calls, a[2], a[3], 1, &to);
    return error ? error : calls->handles->ops->rename_file(calls->handles->context, from, to);
}

/* Modes count through fopen's r, rb, r+, r+b, w, wb, w+, w+b, a, ab, a+ and a+b. */
int32_t sc_semihosting_open(const struct sc_calls *calls, const uint32_t *block)
{
    static const uint8_t flags[] = {
        SC_OPEN_READ,
        SC_OPEN_READ | SC_OPEN_WRITE,
        SC_OPEN_WRITE | SC_OPEN_CREATE | SC_OPEN_TRUNCATE,
        SC_OPEN_READ | SC_OPEN_WRITE | SC_OPEN_CREATE | SC_OPEN_TRUNCATE,
        SC_OPEN_WRITE | SC_OPEN_CREATE | SC_OPEN_APPEND,
        SC_OPEN_READ | SC_OPEN_WRITE | SC_OPEN_CREATE | SC_OPEN_APPEND,
    };
    uint32_t mode = block[1];
    const char *path;
    if (mode / 2 >= sizeof flags)
        return -SC_EINVAL;
    int32_t error = sc_transfer_counted_path(calls, block[0], block[2], 0, &path);
    if (error)
        return error;
    if (sc_text_equals(path, ":tt"))
        return sc_handles_open_console(calls->handles, mode / 4);
    if (sc_text_equals(path, ":semihosting-features"))
        return mode < 2 ? sc_handles_open_features(calls->handles) : -SC_EACCES;
    return sc_handles_open(calls->handles, path, flags[mode / 2]);
}

int32_t sc_semihosting_remove(const struct sc_calls *calls, const uint32_t *block)
{
    const char *path;
    int32_t error = sc_transfer_counted_path(calls, block[0], block[1], 0, &path);
    return error ? error : calls->handles->ops->remove_file(calls->handles->context, path);
}

int32_t sc_semihosting_rename(const struct sc_calls *calls, const uint32_t *block)
{
    const char *from, *to;
    int32_t error = sc_transfer_counted_path(calls, block[0], block[1], 0, &from);
    if (!error)
        error = sc_transfer_counted_path(calls, block[2], block[3], 1, &to);
    return error ? error : calls->handles->ops->rename_file(calls->handles->context, from, to);
}

int32_t sc_semihosting_tmpnam(const struct sc_calls *calls, const uint32_t *block)
{
    static const char digits[] = "0123456789abcdef";
    char name[] = "guest-XX.tmp", *number = name + sizeof "guest-" - 1;
    if (sizeof name > block[2])
        return -SC_ENAMETOOLONG;
    number[0] = digits[block[1] / 16 % 16];
    number[1] = digits[block[1] % 16];
    sc_transfer_out(calls, block[0], name, sizeof name);
    return 0;
}
