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

static int32_t seek_to(uint32_t file, long position)
{
    return or_host_error(sc_host_call_with(SC_SYS_SEEK, file, (uint32_t)position, 0));
}

/* Semihosting has no stat, but a folder is the one thing that gives this error. */
static bool is_folder_at(const char *path)
{
    int32_t file = or_host_error(sc_host_open(path, MODE_UPDATE));
    if (file >= 0)
        host_close_file(0, (uint32_t)file);
    return file == -SC_EISDIR;
}

static int32_t open_existing(const char *path, uint32_t mode)
{
    int32_t file = is_allowed(path) ? or_host_error(sc_host_open(path, mode)) : -SC_EACCES;
    /* A named pipe cannot seek, and must not be opened twice. */
    if (file < 0 || mode != MODE_READ || seek_to((uint32_t)file, 0) || !is_folder_at(path))
        return file;
    host_close_file(0, (uint32_t)file);
    return -SC_EISDIR;
}

/* No mode creates a file without emptying it, so first see whether it is there. */
static int32_t host_open_file(void *context, struct sc_guest_path path, uint32_t flags)
{
    bool writes = flags & (SC_OPEN_WRITE | SC_OPEN_TRUNCATE);
    bool creates = flags & SC_OPEN_CREATE, must_be_new = creates && flags & SC_OPEN_EXCLUSIVE;
    if (creates && !must_be_new && flags & SC_OPEN_TRUNCATE && is_allowed(path.name))
        return or_host_error(sc_host_open(path.name, MODE_CREATE));
    int32_t file = open_existing(path.name, writes ? MODE_UPDATE : MODE_READ);
    if (file == -SC_EISDIR && must_be_new)
        return -SC_EEXIST;
    if (file == -SC_EISDIR && flags & SC_OPEN_ALLOW_FOLDER && !writes && !creates)
        return -SC_ENOSYS;
    if (file >= 0) {
        if (!must_be_new && !(flags & (SC_OPEN_TRUNCATE | SC_OPEN_ONLY_FOLDER)))
            return file;
        host_close_file(context, (uint32_t)file);
        if (must_be_new || flags & SC_OPEN_ONLY_FOLDER)
            return must_be_new ? -SC_EEXIST : -SC_ENOTDIR;
    } else if (file != -SC_ENOENT || !creates) {
        return file;
    }
    return or_host_error(sc_host_open(path.name, MODE_CREATE));
}

/* Returns the bytes moved. Semihosting reports a failure as nothing moved. */
static uint32_t move_bytes(uint32_t operation, uint32_t file, const void *bytes, uint32_t size)
{
    uint32_t left = (uint32_t)sc_host_call_with(operation, file, (uint32_t)bytes, size);
    return left < size ? size - left : 0;
}

/* A named pipe has no position, and is read and written in order. */
static int32_t go_to(uint32_t file, long position)
{
    int32_t error = seek_to(file, position);
    return error == -SC_ESPIPE ? 0 : error;
}

static long host_read_file(void *context, uint32_t file, long position, void *bytes, uint32_t size)
{
    (void)context;
    int32_t error = go_to(file, position);
    return error ? error : (long)move_bytes(SC_SYS_READ, file, bytes, size);
}

static long host_write_file(void *context, uint32_t file, long position, const void *bytes,
                            uint32_t size)
{
    (void)context;
    int32_t error = go_to(file, position);
    if (error)
        return error;
    uint32_t moved = move_bytes(SC_SYS_WRITE, file, bytes, size);
    return moved || !size ? (long)moved : -SC_EIO;
}

static int32_t measure(uint32_t file)
{
    return or_host_error(sc_host_call_with(SC_SYS_FLEN, file, 0, 0));
}

/* A write past the end lengthens a file, but nothing shortens an open one. */
static int32_t host_resize_file(void *context, uint32_t file, long size)
{
    int32_t now = measure(file);
    if (now < 0 || now >= size)
        return now < 0 ? now : now == size ? 0 : -SC_ENOSYS;
    long moved = host_write_file(context, file, size - 1, "", 1);
    return moved < 0 ? moved : 0;
}

static int32_t host_describe_file(void *context, uint32_t file, struct sc_file_status *status)
{
    (void)context;
    *status = (struct sc_file_status){.size = measure(file), .type = SC_FILE_REGULAR};
    return status->size < 0 ? status->size : 0;
}

static int32_t host_describe_path(void *context, struct sc_guest_path path, bool follows_link,
                                  struct sc_file_status *status)
{
    (void)follows_link;
    int32_t file = open_existing(path.name, MODE_READ);
    *status = (struct sc_file_status){.type = SC_FILE_FOLDER};
    if (file < 0)
        return file == -SC_EISDIR ? 0 : file;
    int32_t error = host_describe_file(context, (uint32_t)file, status);
    host_close_file(context, (uint32_t)file);
    return error;
}

/* SYS_REMOVE takes a file or an empty folder alike. */
static int32_t host_remove_file(void *context, struct sc_guest_path path, bool is_folder)
{
    struct sc_file_status status;
    if (!is_allowed(path.name))
        return -SC_EACCES;
    int32_t error = is_folder ? host_describe_path(context, path, true, &status) : 0;
    if (error)
        return error;
    if (is_folder != is_folder_at(path.name))
        return is_folder ? -SC_ENOTDIR : -SC_EISDIR;
    return or_host_error(
        sc_host_call_with(SC_SYS_REMOVE, (uint32_t)path.name, sc_text_length(path.name), 0));
}

static int32_t host_rename_file(void *context, struct sc_guest_path from, struct sc_guest_path to)
{
    (void)context;
    if (!is_allowed(from.name) || !is_allowed(to.name))
        return -SC_EACCES;
    uint32_t block[] = {(uint32_t)from.name, sc_text_length(from.name), (uint32_t)to.name,
                        sc_text_length(to.name)};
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
    .resize_file = host_resize_file,
    .describe_file = host_describe_file,
    .describe_path = host_describe_path,
    .remove_file = host_remove_file,
    .rename_file = host_rename_file,
    .read_console = host_read_console,
    .write_console = host_write_console,
};
