#include "shared/guest_calls/files.h"

#include "shared/guest_calls/paths.h"
#include "shared/guest_calls/text.h"
#include "shared/guest_calls/transfer.h"

enum {
    ACCESS_MODES = 3, /* O_RDONLY, O_WRONLY and O_RDWR are 0, 1 and 2 */
    OPEN_DIRECTORY = 0x10000,
    OPEN_NOFOLLOW = 0x20000,
    UNLINK_FOLDER = 0x200,
    RENAME_KEEPS_TARGET = 1,
};

/* The bits of open's flags, which newlib numbers differently. */
struct open_bits {
    uint16_t create, exclusive, truncate, append;
};
static const struct open_bits linux_bits = {0x40, 0x80, 0x200, SC_LINUX_APPEND};
static const struct open_bits newlib_bits = {0x200, 0x800, 0x400, 0x8};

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
    struct sc_guest_path path;
    if (!(flags & (SC_OPEN_READ | SC_OPEN_WRITE)))
        return -SC_EINVAL;
    int32_t error = sc_guest_path_read(calls, folder, address, 0, &path);
    return error ? error : sc_handles_open(calls->handles, path, flags);
}

int32_t sc_linux_openat(const struct sc_calls *calls, uint32_t folder, uint32_t path,
                        uint32_t flags)
{
    return open_at(calls, folder, path,
                   convert_flags(flags, &linux_bits) | SC_OPEN_ALLOW_FOLDER |
                       (flags & OPEN_DIRECTORY ? SC_OPEN_ONLY_FOLDER : 0U) |
                       (flags & OPEN_NOFOLLOW ? SC_OPEN_NO_LINK : 0U) |
                       (flags & SC_LINUX_CLOSE_ON_EXEC ? SC_OPEN_CLOSE_ON_EXEC : 0U));
}

/* Ports of newlib pass either kind of flags, and its own never have Linux's O_CREAT. */
int32_t sc_newlib_open(const struct sc_calls *calls, uint32_t path, uint32_t flags)
{
    const struct open_bits *bits = flags & linux_bits.create ? &linux_bits : &newlib_bits;
    return open_at(calls, SC_LINUX_CURRENT_FOLDER, path, convert_flags(flags, bits));
}

static int32_t resize_to(const struct sc_handles *handles, int32_t file, int64_t size)
{
    if (size < 0 || size != (long)size)
        return size < 0 ? -SC_EINVAL : -SC_EFBIG;
    return handles->ops->resize_file(handles->context, (uint32_t)file, (long)size);
}

int32_t sc_linux_ftruncate(const struct sc_calls *calls, uint32_t handle, int64_t size)
{
    int32_t file = sc_handles_file(calls->handles, handle);
    if (file < 0)
        return file;
    bool is_writable = sc_handles_flags(calls->handles, handle) & SC_OPEN_WRITE;
    return is_writable ? resize_to(calls->handles, file, size) : -SC_EINVAL;
}

int32_t sc_linux_truncate(const struct sc_calls *calls, uint32_t path, int64_t size)
{
    const struct sc_handles *handles = calls->handles;
    struct sc_guest_path name;
    int32_t error = sc_guest_path_read(calls, SC_LINUX_CURRENT_FOLDER, path, 0, &name);
    /* A board can empty a file as it opens it, but not afterwards. */
    uint32_t flags = SC_OPEN_WRITE | (size ? 0U : SC_OPEN_TRUNCATE);
    int32_t file = error ? error : handles->ops->open_file(handles->context, name, flags);
    if (file < 0)
        return file;
    error = resize_to(handles, file, size);
    handles->ops->close_file(handles->context, (uint32_t)file);
    return error;
}

int32_t sc_linux_unlinkat(const struct sc_calls *calls, uint32_t folder, uint32_t path,
                          uint32_t flags)
{
    struct sc_guest_path name;
    if (flags & ~(uint32_t)UNLINK_FOLDER)
        return -SC_EINVAL;
    int32_t error = sc_guest_path_read(calls, folder, path, 0, &name);
    return error ? error : calls->handles->ops->remove_file(calls->handles->context, name, flags);
}

int32_t sc_linux_renameat(const struct sc_calls *calls, const uint32_t *a, uint32_t flags)
{
    const struct sc_handles *handles = calls->handles;
    struct sc_file_status status;
    struct sc_guest_path from, to;
    int32_t error =
        flags > RENAME_KEEPS_TARGET ? -SC_EINVAL : sc_guest_path_read(calls, a[0], a[1], 0, &from);
    if (!error)
        error = sc_guest_path_read(calls, a[2], a[3], 1, &to);
    if (error)
        return error;
    if (flags && !handles->ops->describe_path(handles->context, to, false, &status))
        return -SC_EEXIST;
    return handles->ops->rename_file(handles->context, from, to);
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
    return sc_handles_open(calls->handles, sc_guest_path_from(path), flags[mode / 2]);
}

int32_t sc_semihosting_remove(const struct sc_calls *calls, const uint32_t *block)
{
    const char *path;
    int32_t error = sc_transfer_counted_path(calls, block[0], block[1], 0, &path);
    if (error)
        return error;
    const struct sc_handles *handles = calls->handles;
    error = handles->ops->remove_file(handles->context, sc_guest_path_from(path), false);
    if (error != -SC_EISDIR)
        return error;
    return handles->ops->remove_file(handles->context, sc_guest_path_from(path), true);
}

int32_t sc_semihosting_rename(const struct sc_calls *calls, const uint32_t *block)
{
    const char *from, *to;
    int32_t error = sc_transfer_counted_path(calls, block[0], block[1], 0, &from);
    if (!error)
        error = sc_transfer_counted_path(calls, block[2], block[3], 1, &to);
    if (error)
        return error;
    return calls->handles->ops->rename_file(calls->handles->context, sc_guest_path_from(from),
                                            sc_guest_path_from(to));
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
