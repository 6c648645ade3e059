#include "shared/guest_calls/handles.h"

#include <stddef.h>

#include "shared/cache/step_counts.h"

enum {
    HANDLE_CLOSED,
    HANDLE_CONSOLE,
    HANDLE_FILE,
    HANDLE_FEATURES,
};

enum {
    FILE_MASK = (1 << SC_HANDLE_FILE_BITS) - 1,
    KIND_MASK = 3,
    FLAGS_MASK = SC_OPEN_READ | SC_OPEN_WRITE | SC_OPEN_APPEND | SC_OPEN_CLOSE_ON_EXEC,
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

static int32_t find_free_handle(const struct sc_handles *handles, uint32_t lowest)
{
    uint32_t handle = lowest;
    while (sc_handles_is_open(handles, handle))
        handle++;
    if (handle >= handles->limit)
        return -SC_EMFILE;
    if (handle >= handles->count)
        handles->ops->add_handles(handles->context, handle + 1);
    return (int32_t)handle;
}

static int32_t add_handle(const struct sc_handles *handles, uint32_t kind, uint32_t file,
                          uint32_t flags)
{
    int32_t handle = find_free_handle(handles, 0);
    if (handle >= 0)
        handles->items[handle] = (struct sc_handle){
            .file = file & FILE_MASK, .kind = kind & KIND_MASK, .flags = flags & FLAGS_MASK};
    return handle;
}

/* Gives the position and the appending of `open` to its copies. Returns whether it has any. */
static bool update_copies(const struct sc_handles *handles, const struct sc_handle *open)
{
    bool has_copies = false;
    for (uint32_t i = 0; open->is_copied && i < handles->count; i++) {
        struct sc_handle *copy = &handles->items[i];
        if (copy == open || !copy->is_copied || copy->kind != open->kind ||
            copy->file != open->file)
            continue;
        copy->position = open->position;
        uint32_t own = copy->flags & (uint32_t)SC_OPEN_CLOSE_ON_EXEC;
        copy->flags = (own | (open->flags & ~(uint32_t)SC_OPEN_CLOSE_ON_EXEC)) & FLAGS_MASK;
        has_copies = true;
    }
    return has_copies;
}

void sc_handles_start(const struct sc_handles *handles)
{
    for (uint32_t stream = SC_STDIN; stream <= SC_STDERR; stream++)
        sc_handles_open_console(handles, stream);
}

int32_t sc_handles_open(const struct sc_handles *handles, struct sc_guest_path path, uint32_t flags)
{
    /* A call that fails must not have created or emptied the file. */
    if (find_free_handle(handles, 0) < 0)
        return -SC_EMFILE;
    SC_COUNT_STEPS(FILE_OPEN, 1);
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

int32_t sc_handles_copy(const struct sc_handles *handles, uint32_t handle, uint32_t lowest,
                        bool closes_on_exec)
{
    int32_t copy =
        sc_handles_is_open(handles, handle) ? find_free_handle(handles, lowest) : -SC_EBADF;
    if (copy < 0)
        return copy;
    handles->items[handle].is_copied = true;
    handles->items[copy] = handles->items[handle];
    sc_handles_set_flag(handles, (uint32_t)copy, SC_OPEN_CLOSE_ON_EXEC, closes_on_exec);
    return copy;
}

int32_t sc_handles_close(const struct sc_handles *handles, uint32_t handle)
{
    struct sc_handle *open = find_handle(handles, handle);
    if (!open)
        return -SC_EBADF;
    bool is_last = open->kind == HANDLE_FILE && !update_copies(handles, open);
    open->kind = HANDLE_CLOSED;
    return is_last ? handles->ops->close_file(handles->context, open->file) : 0;
}

int32_t sc_handles_file(const struct sc_handles *handles, uint32_t handle)
{
    const struct sc_handle *open = find_handle(handles, handle);
    return !open ? -SC_EBADF : open->kind == HANDLE_FILE ? (int32_t)open->file : -SC_EINVAL;
}

int32_t sc_handles_flags(const struct sc_handles *handles, uint32_t handle)
{
    const struct sc_handle *open = find_handle(handles, handle);
    return open ? (int32_t)open->flags : -SC_EBADF;
}

void sc_handles_set_flag(const struct sc_handles *handles, uint32_t handle, uint32_t flag,
                         bool is_set)
{
    struct sc_handle *open = &handles->items[handle];
    open->flags = (is_set ? open->flags | flag : open->flags & ~flag) & FLAGS_MASK;
    update_copies(handles, open);
}

static long advance(const struct sc_handles *handles, struct sc_handle *open, long moved)
{
    if (moved > 0)
        open->position += moved;
    update_copies(handles, open);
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
    if (!open || !(open->flags & SC_OPEN_READ))
        return -SC_EBADF;
    SC_COUNT_STEPS(CONSOLE_ACCESS, open->kind == HANDLE_CONSOLE);
    if (open->kind == HANDLE_CONSOLE)
        return size ? (long)ops->read_console(handles->context, bytes, size) : 0;
    if (open->kind == HANDLE_FEATURES)
        return advance(handles, open, read_features(open->position, bytes, size));
    SC_COUNT_STEPS(FILE_ACCESS, 1);
    long moved = ops->read_file(handles->context, open->file, open->position, bytes, size);
    return advance(handles, open, moved);
}

long sc_handles_write(const struct sc_handles *handles, uint32_t handle, const void *bytes,
                      uint32_t size)
{
    struct sc_handle *open = find_handle(handles, handle);
    const struct sc_file_ops *ops = handles->ops;
    if (!open || !(open->flags & SC_OPEN_WRITE))
        return -SC_EBADF;
    if (open->kind == HANDLE_CONSOLE) {
        SC_COUNT_STEPS(CONSOLE_ACCESS, 1);
        if (size)
            ops->write_console(handles->context, open->file, bytes, size);
        return (long)size;
    }
    struct sc_file_status status;
    if (open->flags & SC_OPEN_APPEND && !ops->describe_file(handles->context, open->file, &status))
        open->position = status.size;
    SC_COUNT_STEPS(FILE_ACCESS, 1);
    long moved = ops->write_file(handles->context, open->file, open->position, bytes, size);
    return advance(handles, open, moved);
}

int32_t sc_handles_describe(const struct sc_handles *handles, uint32_t handle,
                            struct sc_file_status *status)
{
    const struct sc_handle *open = find_handle(handles, handle);
    if (!open)
        return -SC_EBADF;
    if (open->kind == HANDLE_FILE)
        return handles->ops->describe_file(handles->context, open->file, status);
    *status = open->kind == HANDLE_CONSOLE
                  ? (struct sc_file_status){.type = SC_FILE_CONSOLE}
                  : (struct sc_file_status){.size = sizeof features, .type = SC_FILE_REGULAR};
    return 0;
}

long sc_handles_size(const struct sc_handles *handles, uint32_t handle)
{
    struct sc_file_status status;
    int32_t error = sc_handles_describe(handles, handle, &status);
    return error ? error : status.type == SC_FILE_CONSOLE ? -SC_ESPIPE : status.size;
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
    update_copies(handles, open);
    return position;
}
