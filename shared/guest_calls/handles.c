#include "shared/guest_calls/handles.h"

#include <stddef.h>

enum {
    HANDLE_CLOSED,
    HANDLE_CONSOLE,
    HANDLE_FILE,
    HANDLE_FEATURES,
};

enum {
    FILE_MASK = (1 << 24) - 1,
    KIND_MASK = 3,
    ACCESS_MASK = SC_OPEN_READ | SC_OPEN_WRITE | SC_OPEN_APPEND,
};

/* The magic number, then the bits for SYS_EXIT_EXTENDED and for a separate stderr. */
static const uint8_t features[] = {'S', 'H', 'F', 'B', 0x03};

bool sc_handles_is_open(const struct sc_handles *handles, uint32_t handle)
{
    return handle < handles->count && handles->items[handle].kind != HANDLE_CLOSED;
}

static struct sc_handle *find_handle(const struct sc_handles *handles, uint32_t handle)
{
    return sc_handles_is_open(handles, handle) ? &handles->items[handle] : NULL;
}

static int32_t add_handle(const struct sc_handles *handles, uint32_t kind, uint32_t file,
                          uint32_t flags)
{
    uint32_t handle = 0;
    while (sc_handles_is_open(handles, handle))
        handle++;
    if (handle == handles->count)
        return -SC_EMFILE;
    handles->items[handle] = (struct sc_handle){
        .file = file & FILE_MASK, .kind = kind & KIND_MASK, .access = flags & ACCESS_MASK};
    return (int32_t)handle;
}

void sc_handles_start(const struct sc_handles *handles)
{
    for (uint32_t stream = SC_STDIN; stream <= SC_STDERR; stream++)
        sc_handles_open_console(handles, stream);
}

int32_t sc_handles_open(const struct sc_handles *handles, const char *path, uint32_t flags)
{
    int32_t file = handles->ops->open_file(handles->context, path, flags);
    if (file < 0)
        return file;
    int32_t handle =
        file > FILE_MASK ? -SC_EMFILE : add_handle(handles, HANDLE_FILE, (uint32_t)file, flags);
    if (handle < 0)
        handles->ops->close_file(handles->context, (uint32_t)file);
    return handle;
}

int32_t sc_handles_open_console(const struct sc_handles *handles, uint32_t stream)
{
    return add_handle(handles, HANDLE_CONSOLE, stream,
                      stream == SC_STDIN ? SC_OPEN_READ : SC_OPEN_WRITE);
}

int32_t sc_handles_open_features(const struct sc_handles *handles)
{
    return add_handle(handles, HANDLE_FEATURES, 0, SC_OPEN_READ);
}

int32_t sc_handles_close(const struct sc_handles *handles, uint32_t handle)
{
    struct sc_handle *open = find_handle(handles, handle);
    if (!open)
        return -SC_EBADF;
    bool is_file = open->kind == HANDLE_FILE;
    open->kind = HANDLE_CLOSED;
    return is_file ? handles->ops->close_file(handles->context, open->file) : 0;
}

static long advance(struct sc_handle *open, long moved)
{
    if (moved > 0)
        open->position += moved;
    return moved;
}

static long read_features(long position, uint8_t *bytes, uint32_t size)
{
    uint32_t count = 0;
    while (count < size && position < (long)sizeof features)
        bytes[count++] = features[position++];
    return (long)count;
}

long sc_handles_read(const struct sc_handles *handles, uint32_t handle, void *bytes, uint32_t size)
{
    struct sc_handle *open = find_handle(handles, handle);
    const struct sc_file_ops *ops = handles->ops;
    if (!open || !(open->access & SC_OPEN_READ))
        return -SC_EBADF;
    if (open->kind == HANDLE_CONSOLE)
        return size ? (long)ops->read_console(handles->context, bytes, size) : 0;
    if (open->kind == HANDLE_FEATURES)
        return advance(open, read_features(open->position, bytes, size));
    return advance(open, ops->read_file(handles->context, open->file, open->position, bytes, size));
}

long sc_handles_write(const struct sc_handles *handles, uint32_t handle, const void *bytes,
                      uint32_t size)
{
    struct sc_handle *open = find_handle(handles, handle);
    const struct sc_file_ops *ops = handles->ops;
    if (!open || !(open->access & SC_OPEN_WRITE))
        return -SC_EBADF;
    if (open->kind == HANDLE_CONSOLE) {
        if (size)
            ops->write_console(handles->context, open->file, bytes, size);
        return (long)size;
    }
    if (open->access & SC_OPEN_APPEND)
        sc_handles_seek(handles, handle, 0, SC_SEEK_END);
    long moved = ops->write_file(handles->context, open->file, open->position, bytes, size);
    return advance(open, moved);
}

long sc_handles_size(const struct sc_handles *handles, uint32_t handle)
{
    const struct sc_handle *open = find_handle(handles, handle);
    if (!open)
        return -SC_EBADF;
    if (open->kind != HANDLE_FILE)
        return open->kind == HANDLE_CONSOLE ? -SC_ESPIPE : (long)sizeof features;
    return handles->ops->measure_file(handles->context, open->file);
}

long sc_handles_seek(const struct sc_handles *handles, uint32_t handle, int64_t offset,
                     uint32_t whence)
{
    long size = sc_handles_size(handles, handle), position;
    if (size < 0)
        return size;
    struct sc_handle *open = &handles->items[handle];
    long origin = whence == SC_SEEK_SET ? 0 : whence == SC_SEEK_CURRENT ? open->position : size;
    if (whence > SC_SEEK_END || __builtin_add_overflow(origin, offset, &position) || position < 0)
        return -SC_EINVAL;
    open->position = position;
    return position;
}
