#include "shared/guest_calls/status.h"

#include "shared/guest_calls/paths.h"
#include "shared/guest_calls/transfer.h"

enum {
    AT_LINK_ITSELF = 0x100,
    AT_EFFECTIVE_USER = 0x200,
    AT_EMPTY_NAME = 0x1000,
    AT_HINTS = 0x6800, /* about mounts and syncing */

    MAY_EXECUTE = 1,
    ALL_RIGHTS = 7,
    MODE_TYPE_SHIFT = 12,
    SECTOR_BYTES = 512,
    STATX_BASIC_FIELDS = 0x7ff,
};

/* Where a structure has each field. The others, such as owners and times, are zero. */
struct status_layout {
    uint16_t bytes;
    uint8_t mode, links, size, block_bytes, blocks;
};

/* struct stat64, as the kernel and newlib have it for a 32-bit guest, and struct statx. */
static const struct status_layout stat_layout = {104, 16, 20, 48, 56, 64};
static const struct status_layout statx_layout = {256, 28, 16, 40, 4, 48};

static uint32_t rights_of(enum sc_file_type type)
{
    return type == SC_FILE_CONSOLE  ? 0620
           : type == SC_FILE_FOLDER ? 0755
           : type == SC_FILE_LINK   ? 0777
                                    : 0644;
}

/* Field by field, since a board's stack has no room for the whole. */
static int32_t give_status(const struct sc_calls *calls, const struct sc_file_status *status,
                           const struct status_layout *layout, uint32_t result)
{
    if (!result || !sc_transfer_zeros(calls, result, layout->bytes))
        return -SC_EFAULT;
    sc_transfer_word(calls, result + layout->mode,
                     (uint32_t)status->type << MODE_TYPE_SHIFT | rights_of(status->type));
    sc_transfer_word(calls, result + layout->links, 1);
    sc_transfer_word(calls, result + layout->block_bytes, SC_PROCESS_PAGE_BYTES);
    uint64_t amount = (unsigned long)status->size;
    sc_transfer_out(calls, result + layout->size, &amount, sizeof amount);
    amount = (amount + SECTOR_BYTES - 1) / SECTOR_BYTES;
    sc_transfer_out(calls, result + layout->blocks, &amount, sizeof amount);
    return 0;
}

static int32_t describe_at(const struct sc_calls *calls, uint32_t folder, uint32_t path,
                           uint32_t flags, struct sc_file_status *status)
{
    const struct sc_handles *handles = calls->handles;
    char first = '\0';
    if (flags & ~(uint32_t)(AT_LINK_ITSELF | AT_EMPTY_NAME | AT_HINTS))
        return -SC_EINVAL;
    if (path && !sc_transfer_in(calls, path, &first, 1))
        return -SC_EFAULT;
    if (first || !(flags & AT_EMPTY_NAME))
        return sc_guest_path_describe(calls, folder, path, !(flags & AT_LINK_ITSELF), status);
    if (folder == SC_LINUX_CURRENT_FOLDER)
        return handles->ops->describe_path(handles->context, sc_guest_path_from("."), true, status);
    return sc_handles_describe(handles, folder, status);
}

int32_t sc_linux_fstat(const struct sc_calls *calls, uint32_t handle, uint32_t result)
{
    struct sc_file_status status;
    int32_t error = sc_handles_describe(calls->handles, handle, &status);
    return error ? error : give_status(calls, &status, &stat_layout, result);
}

int32_t sc_linux_fstatat(const struct sc_calls *calls, uint32_t folder, uint32_t path,
                         uint32_t result, uint32_t flags)
{
    struct sc_file_status status;
    int32_t error = describe_at(calls, folder, path, flags, &status);
    return error ? error : give_status(calls, &status, &stat_layout, result);
}

int32_t sc_linux_statx(const struct sc_calls *calls, uint32_t folder, uint32_t path, uint32_t flags,
                       uint32_t result)
{
    struct sc_file_status status;
    int32_t error = describe_at(calls, folder, path, flags, &status);
    if (!error)
        error = give_status(calls, &status, &statx_layout, result);
    if (!error)
        sc_transfer_word(calls, result, STATX_BASIC_FIELDS);
    return error;
}

int32_t sc_linux_faccessat(const struct sc_calls *calls, uint32_t folder, uint32_t path,
                           uint32_t rights, uint32_t flags)
{
    struct sc_file_status status;
    if (rights > ALL_RIGHTS)
        return -SC_EINVAL;
    int32_t error = describe_at(calls, folder, path, flags & ~(uint32_t)AT_EFFECTIVE_USER, &status);
    return error ? error : rights & MAY_EXECUTE & ~rights_of(status.type) ? -SC_EACCES : 0;
}

int32_t sc_linux_readlinkat(const struct sc_calls *calls, uint32_t folder, uint32_t path,
                            uint32_t result, uint32_t size)
{
    const struct sc_handles *handles = calls->handles;
    struct sc_file_status status;
    struct sc_guest_path link;
    int32_t error =
        (int32_t)size > 0 ? sc_guest_path_read(calls, folder, path, 0, &link) : -SC_EINVAL;
    if (!error)
        error = handles->ops->describe_path(handles->context, link, false, &status);
    if (error || status.type != SC_FILE_LINK)
        return error ? error : -SC_EINVAL;
    int32_t length =
        handles->ops->read_link(handles->context, link, calls->buffers[1],
                                size < calls->buffer_bytes ? size : calls->buffer_bytes);
    if (length > 0 && sc_transfer_result(calls, result, calls->buffers[1], (uint32_t)length))
        return -SC_EFAULT;
    return length;
}
