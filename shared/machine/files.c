#include "shared/machine/files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    MAX_HANDLES = 256
};

enum file_kind {
    FILE_CLOSED,
    FILE_CONSOLE,
    FILE_HOST,
    FILE_CONSTANT
};

struct sc_file {
    enum file_kind kind;
    int fd; /* or the console's stream */
    int flags;
    int64_t position;
    const uint8_t *constant;
    int64_t constant_size;
};

static int add_handle(struct sc_files *files, struct sc_file file)
{
    size_t handle = 0;
    while (handle < files->handles.count && files->handles.items[handle].kind != FILE_CLOSED)
        handle++;
    if (handle == MAX_HANDLES)
        return -EMFILE;
    if (handle == files->handles.count)
        SC_PUSH(files->handles, file);
    else
        files->handles.items[handle] = file;
    return (int)handle;
}

static struct sc_file *find_file(const struct sc_files *files, uint32_t handle)
{
    if (handle >= files->handles.count || files->handles.items[handle].kind == FILE_CLOSED)
        return NULL;
    return &files->handles.items[handle];
}

void sc_files_init(struct sc_files *files, struct sc_console console, const char *dir,
                   bool discards_changes)
{
    *files = (struct sc_files){.console = console};
    sc_sandbox_init(&files->sandbox, dir, discards_changes);
    for (int stream = SC_STDIN; stream <= SC_STDERR; stream++)
        sc_files_open_console(files, stream);
}

void sc_files_free(struct sc_files *files)
{
    for (uint32_t handle = 0; handle < files->handles.count; handle++)
        sc_files_close(files, handle);
    free(files->handles.items);
    sc_sandbox_free(&files->sandbox);
    *files = (struct sc_files){0};
}

int sc_files_open(struct sc_files *files, const char *path, int flags)
{
    int fd = sc_sandbox_open(&files->sandbox, path, flags);
    if (fd < 0)
        return fd;
    int handle = add_handle(files, (struct sc_file){.kind = FILE_HOST, .fd = fd, .flags = flags});
    if (handle < 0)
        close(fd);
    return handle;
}

int sc_files_open_console(struct sc_files *files, int stream)
{
    int flags = stream == SC_STDIN ? O_RDONLY : O_WRONLY;
    return add_handle(files, (struct sc_file){.kind = FILE_CONSOLE, .fd = stream, .flags = flags});
}

int sc_files_open_constant(struct sc_files *files, const void *bytes, size_t size)
{
    return add_handle(files, (struct sc_file){.kind = FILE_CONSTANT,
                                              .flags = O_RDONLY,
                                              .constant = bytes,
                                              .constant_size = (int64_t)size});
}

int sc_files_close(struct sc_files *files, uint32_t handle)
{
    struct sc_file *file = find_file(files, handle);
    if (!file)
        return -EBADF;
    int result = file->kind == FILE_HOST && close(file->fd) < 0 ? -errno : 0;
    file->kind = FILE_CLOSED;
    return result;
}

static int64_t advance(struct sc_file *file, int64_t count)
{
    if (count < 0)
        return -errno;
    file->position += count;
    return count;
}

int64_t sc_files_read(struct sc_files *files, uint32_t handle, void *bytes, size_t size)
{
    struct sc_file *file = find_file(files, handle);
    const struct sc_console *console = &files->console;
    if (!file || (file->flags & O_ACCMODE) == O_WRONLY)
        return -EBADF;
    if (file->kind == FILE_CONSOLE)
        return console->read && size ? (int64_t)console->read(console->context, bytes, size) : 0;
    if (file->kind == FILE_HOST)
        return advance(file, pread(file->fd, bytes, size, file->position));
    if (file->position >= file->constant_size)
        return 0;
    size = SC_MIN(size, (size_t)(file->constant_size - file->position));
    memcpy(bytes, file->constant + file->position, size);
    return advance(file, (int64_t)size);
}

int64_t sc_files_write(struct sc_files *files, uint32_t handle, const void *bytes, size_t size)
{
    struct sc_file *file = find_file(files, handle);
    const struct sc_console *console = &files->console;
    if (!file || (file->flags & O_ACCMODE) == O_RDONLY)
        return -EBADF;
    if (file->kind == FILE_CONSOLE) {
        if (console->write && size)
            console->write(console->context, file->fd, bytes, size);
        return (int64_t)size;
    }
    if (file->flags & O_APPEND)
        sc_files_seek(files, handle, 0, SEEK_END);
    return advance(file, pwrite(file->fd, bytes, size, file->position));
}

int64_t sc_files_size(struct sc_files *files, uint32_t handle)
{
    const struct sc_file *file = find_file(files, handle);
    struct stat status;
    if (!file)
        return -EBADF;
    if (file->kind != FILE_HOST)
        return file->kind == FILE_CONSOLE ? -ESPIPE : file->constant_size;
    return fstat(file->fd, &status) < 0 ? -errno : status.st_size;
}

int64_t sc_files_seek(struct sc_files *files, uint32_t handle, int64_t offset, uint32_t whence)
{
    int64_t size = sc_files_size(files, handle), position;
    if (size < 0)
        return size;
    struct sc_file *file = &files->handles.items[handle];
    int64_t origin = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? file->position : size;
    if (whence > SEEK_END || __builtin_add_overflow(origin, offset, &position) || position < 0)
        return -EINVAL;
    file->position = position;
    return position;
}
