#include "shared/machine/files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

_Static_assert(ENAMETOOLONG == SC_ENAMETOOLONG && ENOSYS == SC_ENOSYS,
               "the host's error numbers go to the guest as they are");

enum {
    MAX_HANDLES = 256
};

static long or_errno(long result)
{
    return result < 0 ? -errno : result;
}

static int32_t open_file(void *context, const char *path, uint32_t flags)
{
    struct sc_files *files = context;
    int access = !(flags & SC_OPEN_WRITE) ? O_RDONLY : flags & SC_OPEN_READ ? O_RDWR : O_WRONLY;
    return sc_sandbox_open(&files->sandbox, path,
                           access | (flags & SC_OPEN_CREATE ? O_CREAT : 0) |
                               (flags & SC_OPEN_EXCLUSIVE ? O_EXCL : 0) |
                               (flags & SC_OPEN_TRUNCATE ? O_TRUNC : 0));
}

static int32_t close_file(void *context, uint32_t file)
{
    (void)context;
    return (int32_t)or_errno(close((int)file));
}

static long read_file(void *context, uint32_t file, long position, void *bytes, uint32_t size)
{
    (void)context;
    return or_errno(pread((int)file, bytes, size, position));
}

static long write_file(void *context, uint32_t file, long position, const void *bytes,
                       uint32_t size)
{
    (void)context;
    return or_errno(pwrite((int)file, bytes, size, position));
}

static long measure_file(void *context, uint32_t file)
{
    (void)context;
    struct stat status;
    return fstat((int)file, &status) < 0 ? -errno : status.st_size;
}

static int32_t remove_file(void *context, const char *path)
{
    struct sc_files *files = context;
    return sc_sandbox_remove(&files->sandbox, path);
}

static int32_t rename_file(void *context, const char *from, const char *to)
{
    struct sc_files *files = context;
    return sc_sandbox_rename(&files->sandbox, from, to);
}

static uint32_t read_console(void *context, void *bytes, uint32_t size)
{
    const struct sc_console *console = &((struct sc_files *)context)->console;
    return console->read ? (uint32_t)console->read(console->context, bytes, size) : 0;
}

static void write_console(void *context, uint32_t stream, const void *bytes, uint32_t size)
{
    const struct sc_console *console = &((struct sc_files *)context)->console;
    if (console->write)
        console->write(console->context, (int)stream, bytes, size);
}

static const struct sc_file_ops host_files = {
    .open_file = open_file,
    .close_file = close_file,
    .read_file = read_file,
    .write_file = write_file,
    .measure_file = measure_file,
    .remove_file = remove_file,
    .rename_file = rename_file,
    .read_console = read_console,
    .write_console = write_console,
};

void sc_files_init(struct sc_files *files, struct sc_console console, const char *dir,
                   bool discards_changes)
{
    uint32_t count = SC_STDERR + 2;
    *files = (struct sc_files){
        .console = console,
        .handles = {&host_files, files, sc_alloc(count, sizeof(struct sc_handle)), count}};
    sc_sandbox_init(&files->sandbox, dir, discards_changes);
    sc_handles_start(&files->handles);
}

void sc_files_free(struct sc_files *files)
{
    for (uint32_t handle = 0; handle < files->handles.count; handle++)
        sc_handles_close(&files->handles, handle);
    free(files->handles.items);
    sc_sandbox_free(&files->sandbox);
    *files = (struct sc_files){0};
}

void sc_files_reserve_handle(struct sc_files *files)
{
    struct sc_handles *handles = &files->handles;
    if (handles->count == MAX_HANDLES || !sc_handles_is_open(handles, handles->count - 1))
        return;
    handles->items = sc_resize(handles->items, handles->count + 1, sizeof *handles->items);
    handles->items[handles->count++] = (struct sc_handle){0};
}
