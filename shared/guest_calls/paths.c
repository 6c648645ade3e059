#include "shared/guest_calls/paths.h"

#include "shared/guest_calls/transfer.h"

struct sc_guest_path sc_guest_path_from(const char *name)
{
    const char *top = SC_TOP_FOLDER_NAME, *rest = name;
    for (; *top && *top == *rest; top++)
        rest++;
    if (*top || (*rest && *rest != '/'))
        return (struct sc_guest_path){SC_FOLDER_CURRENT, name};
    while (*rest == '/')
        rest++;
    return (struct sc_guest_path){SC_FOLDER_TOP, *rest ? rest : "."};
}

int32_t sc_guest_path_read(const struct sc_calls *calls, uint32_t folder, uint32_t address,
                           uint32_t buffer, struct sc_guest_path *path)
{
    int32_t error = address ? sc_transfer_path(calls, address, buffer, &path->name) : -SC_EFAULT;
    if (error)
        return error;
    if (!path->name[0])
        return -SC_ENOENT;
    if (folder == SC_LINUX_CURRENT_FOLDER || path->name[0] == '/') {
        *path = sc_guest_path_from(path->name);
        return 0;
    }
    struct sc_file_status status;
    error = sc_handles_describe(calls->handles, folder, &status);
    path->folder = sc_handles_file(calls->handles, folder);
    return error ? error : status.type == SC_FILE_FOLDER ? 0 : -SC_ENOTDIR;
}

int32_t sc_guest_path_describe(const struct sc_calls *calls, uint32_t folder, uint32_t address,
                               bool follows_link, struct sc_file_status *status)
{
    const struct sc_handles *handles = calls->handles;
    struct sc_guest_path path;
    int32_t error = sc_guest_path_read(calls, folder, address, 0, &path);
    if (error)
        return error;
    return handles->ops->describe_path(handles->context, path, follows_link, status);
}
