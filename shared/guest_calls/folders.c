#include "shared/guest_calls/folders.h"

#include "shared/guest_calls/paths.h"
#include "shared/guest_calls/text.h"
#include "shared/guest_calls/transfer.h"

/* struct linux_dirent64: | inode: 8 | next position: 8 | bytes: 2 | type: 1 | name | */
enum {
    ENTRY_NEXT_AT = 8,
    ENTRY_BYTES_AT = 16,
    ENTRY_NAME_AT = 19,
    ENTRY_ALIGNMENT = 8,
};

int32_t sc_linux_mkdirat(const struct sc_calls *calls, uint32_t folder, uint32_t path)
{
    const struct sc_handles *handles = calls->handles;
    struct sc_file_status status;
    struct sc_guest_path made;
    int32_t error = sc_guest_path_read(calls, folder, path, 0, &made);
    if (error)
        return error;
    error = handles->ops->describe_path(handles->context, made, false, &status);
    if (error != -SC_ENOENT)
        return error ? error : -SC_EEXIST;
    return handles->ops->make_folder ? handles->ops->make_folder(handles->context, made)
                                     : -SC_ENOSYS;
}

static int32_t open_folder_of(const struct sc_handles *handles, uint32_t handle)
{
    struct sc_file_status status;
    int32_t error = sc_handles_describe(handles, handle, &status);
    if (error)
        return error;
    return status.type == SC_FILE_FOLDER ? sc_handles_file(handles, handle) : -SC_ENOTDIR;
}

/* A folder's position counts its entries. */
int32_t sc_linux_getdents(const struct sc_calls *calls, uint32_t handle, uint32_t result,
                          uint32_t size)
{
    const struct sc_handles *handles = calls->handles;
    int32_t file = open_folder_of(handles, handle);
    if (file < 0)
        return file;
    long index = sc_handles_seek(handles, handle, 0, SC_SEEK_CURRENT);
    struct sc_file_status status;
    const char *name;
    uint32_t used = 0;
    while ((name = handles->ops->read_folder(handles->context, (uint32_t)file, index, &status))) {
        uint32_t length = sc_text_length(name), at = result + used;
        uint32_t bytes = (ENTRY_NAME_AT + length + ENTRY_ALIGNMENT) & -(uint32_t)ENTRY_ALIGNMENT;
        if (bytes > size - used)
            return used ? (int32_t)used : -SC_EINVAL;
        if (!result || !sc_transfer_zeros(calls, at, bytes))
            return -SC_EFAULT;
        index = sc_handles_seek(handles, handle, 1, SC_SEEK_CURRENT);
        sc_transfer_word(calls, at, 1); /* some libraries skip an entry with 0 */
        sc_transfer_word(calls, at + ENTRY_NEXT_AT, (uint32_t)index);
        sc_transfer_word(calls, at + ENTRY_BYTES_AT, bytes | (uint32_t)status.type << 16);
        sc_transfer_out(calls, at + ENTRY_NAME_AT, name, length);
        used += bytes;
    }
    return (int32_t)used;
}

static int32_t change_folder(const struct sc_handles *handles, struct sc_guest_path path)
{
    struct sc_file_status status;
    int32_t error = handles->ops->describe_path(handles->context, path, true, &status);
    if (error || status.type != SC_FILE_FOLDER)
        return error ? error : -SC_ENOTDIR;
    if (handles->ops->enter_folder)
        return handles->ops->enter_folder(handles->context, path);
    return sc_text_equals(path.name, ".") ? 0 : -SC_ENOSYS;
}

int32_t sc_linux_chdir(const struct sc_calls *calls, uint32_t path)
{
    struct sc_guest_path folder;
    int32_t error = sc_guest_path_read(calls, SC_LINUX_CURRENT_FOLDER, path, 0, &folder);
    return error ? error : change_folder(calls->handles, folder);
}

int32_t sc_linux_fchdir(const struct sc_calls *calls, uint32_t handle)
{
    int32_t file = open_folder_of(calls->handles, handle);
    return file < 0 ? file : change_folder(calls->handles, (struct sc_guest_path){file, "."});
}

int32_t sc_linux_getcwd(const struct sc_calls *calls, uint32_t result, uint32_t size)
{
    const struct sc_handles *handles = calls->handles;
    const char *below =
        handles->ops->name_folder ? handles->ops->name_folder(handles->context) : "";
    uint32_t top_bytes = sizeof SC_TOP_FOLDER_NAME;
    uint32_t below_bytes = below[0] ? sc_text_length(below) + 1 : 0;
    if (top_bytes + below_bytes > size)
        return -SC_ERANGE;
    if (sc_transfer_result(calls, result, below_bytes ? SC_TOP_FOLDER_NAME "/" : SC_TOP_FOLDER_NAME,
                           top_bytes))
        return -SC_EFAULT;
    sc_transfer_out(calls, result + top_bytes, below, below_bytes);
    return (int32_t)(top_bytes + below_bytes);
}
