#include "client/firmware/host_files.h"

#include "client/firmware/host.h"
#include "shared/guest_calls/text.h"

/* fopen's "rb", "r+b" and "w+b" */
enum {
    MODE_READ = 1,
    MODE_UPDATE = 3,
    MODE_CREATE = 7,
};

static int32_t or_host_error(int32_t result)
{
    return result < 0 ? -sc_host_call(SC_SYS_ERRNO, 0) : result;
}

/* QEMU would take these two names for no file of its folder. */
static bool is_allowed(const char *path)
{
    return sc_path_stays_inside(path) && !sc_text_equals(path, ":tt") &&
           !sc_text_equals(path, ":semihosting-features");
}

static int32_t host_close_file(void *context, uint32_t file)
{
    (void)context;
    return or_host_error(sc_host_call_with(SC_SYS_CLOSE, file, 0, 0));
}

/* No mode creates a file without emptying it, so first see whether it is there. */
static int32_t host_open_file(void *context, const char *path, uint32_t flags)
{
    if (!is_allowed(path))
        return -SC_EACCES;
    uint32_t mode = flags & SC_OPEN_WRITE ? MODE_UPDATE : MODE_READ;
    int32_t file = or_host_error(sc_host_open(path, mode));
    bool creates = flags & SC_OPEN_CREATE, must_be_new = creates && flags & SC_OPEN_EXCLUSIVE;
    if (file >= 0) {
        if (!must_be_new && !(flags & SC_OPEN_TRUNCATE))
            return file;
        host_close_file(context, (uint32_t)file);
        if (must_be_new)
            return -SC_EEXIST;
    } else if (file != -SC_ENOENT || !creates) {
        return file;
    }
    return or_host_error(sc_host_open(path, MODE_CREATE));
}

/* Returns the bytes moved. Semihosting reports a failure as nothing moved. */
static uint32_t move_bytes(uint32_t operation, uint32_t file, const void *bytes, uint32_t size)
{
    uint32_t left = (uint32_t)sc_host_call_with(operation, file, (uint32_t)bytes, size);
    return left < size ? size - left : 0;
}

static int32_t seek_to(uint32_t file, long position)
{
    return or_host_error(sc_host_call_with(SC_SYS_SEEK, file, (uint32_t)position, 0));
}

static long host_read_file(void *context, uint32_t file, long position, void *bytes, uint32_t size)
{
    (void)context;
    int32_t error = seek_to(file, position);
    return error ? error : (long)move_bytes(SC_SYS_READ, file, bytes, size);
}

static long host_write_file(void *context, uint32_t file, long position, const void *bytes,
                            uint32_t size)
{
    (void)context;
    int32_t error = seek_to(file, position);
    if (error)
        return error;
    uint32_t moved = move_bytes(SC_SYS_WRITE, file, bytes, size);
    return moved || !size ? (long)moved : -SC_EIO;
}

static long host_measure_file(void *context, uint32_t file)
{
    (void)context;
    return or_host_error(sc_host_call_with(SC_SYS_FLEN, file, 0, 0));
}

static int32_t host_remove_file(void *context, const char *path)
{
    (void)context;
    if (!is_allowed(path))
        return -SC_EACCES;
    return or_host_error(sc_host_call_with(SC_SYS_REMOVE, (uint32_t)path, sc_text_length(path), 0));
}

static int32_t host_rename_file(void *context, const char *from, const char *to)
{
    (void)context;
    if (!is_allowed(from) || !is_allowed(to))
        return -SC_EACCES;
    uint32_t block[] = {(uint32_t)from, sc_text_length(from), (uint32_t)to, sc_text_length(to)};
    return or_host_error(sc_host_call(SC_SYS_RENAME, block));
}

static uint32_t host_read_console(void *context, void *bytes, uint32_t size)
{
    (void)context;
    return move_bytes(SC_SYS_READ, SC_HOST_STDIN, bytes, size);
}

static void host_write_console(void *context, uint32_t stream, const void *bytes, uint32_t size)
{
    (void)context;
    uint32_t file = stream == SC_STDERR ? SC_HOST_STDERR : SC_HOST_STDOUT;
    for (uint32_t done = 0, moved = 1; moved && done < size; done += moved)
        moved = move_bytes(SC_SYS_WRITE, file, (const char *)bytes + done, size - done);
}

const struct sc_file_ops sc_host_files = {
    .open_file = host_open_file,
    .close_file = host_close_file,
    .read_file = host_read_file,
    .write_file = host_write_file,
    .measure_file = host_measure_file,
    .remove_file = host_remove_file,
    .rename_file = host_rename_file,
    .read_console = host_read_console,
    .write_console = host_write_console,
};
