#include "shared/guest_calls/control.h"

#include "shared/guest_calls/files.h"
#include "shared/guest_calls/transfer.h"

enum {
    FCNTL_COPY = 0,
    FCNTL_GET_HANDLE_FLAGS = 1,
    FCNTL_SET_HANDLE_FLAGS = 2,
    FCNTL_GET_FILE_FLAGS = 3,
    FCNTL_SET_FILE_FLAGS = 4,
    FCNTL_GET_LOCK = 5,
    FCNTL_SET_LOCK = 6,
    FCNTL_AWAIT_LOCK = 7,
    FCNTL_GET_LOCK64 = 12,
    FCNTL_SET_LOCK64 = 13,
    FCNTL_AWAIT_LOCK64 = 14,
    FCNTL_COPY_CLOSE_ON_EXEC = 1030,
};

enum {
    FLOCK_SHARED = 1,
    FLOCK_EXCLUSIVE = 2,
    FLOCK_NO_WAIT = 4,
    FLOCK_UNLOCK = 8,
};

int32_t sc_linux_dup3(const struct sc_calls *calls, uint32_t handle, uint32_t copy, uint32_t flags)
{
    const struct sc_handles *handles = calls->handles;
    if (flags & ~(uint32_t)SC_LINUX_CLOSE_ON_EXEC || handle == copy)
        return -SC_EINVAL;
    if (!sc_handles_is_open(handles, handle) || copy >= handles->limit)
        return -SC_EBADF;
    sc_handles_close(handles, copy);
    return sc_handles_copy(handles, handle, copy, flags);
}

int32_t sc_linux_fcntl(const struct sc_calls *calls, uint32_t handle, uint32_t command,
                       uint32_t argument)
{
    static const uint16_t unlocked = 2;
    const struct sc_handles *handles = calls->handles;
    int32_t flags = sc_handles_flags(handles, handle);
    if (flags < 0)
        return flags;
    switch (command) {
    case FCNTL_COPY:
    case FCNTL_COPY_CLOSE_ON_EXEC:
        return argument < handles->limit
                   ? sc_handles_copy(handles, handle, argument, command != FCNTL_COPY)
                   : -SC_EINVAL;
    case FCNTL_GET_HANDLE_FLAGS:
        return (flags & SC_OPEN_CLOSE_ON_EXEC) != 0;
    case FCNTL_SET_HANDLE_FLAGS:
        sc_handles_set_flag(handles, handle, SC_OPEN_CLOSE_ON_EXEC, argument & 1);
        return 0;
    case FCNTL_GET_FILE_FLAGS: /* O_RDONLY, O_WRONLY and O_RDWR are each one less than ours */
        return ((flags & (SC_OPEN_READ | SC_OPEN_WRITE)) - 1) |
               (flags & SC_OPEN_APPEND ? SC_LINUX_APPEND : 0);
    case FCNTL_SET_FILE_FLAGS:
        sc_handles_set_flag(handles, handle, SC_OPEN_APPEND, argument & SC_LINUX_APPEND);
        return 0;
    case FCNTL_GET_LOCK:
    case FCNTL_GET_LOCK64:
        return sc_transfer_result(calls, argument, &unlocked, sizeof unlocked);
    case FCNTL_SET_LOCK:
    case FCNTL_AWAIT_LOCK:
    case FCNTL_SET_LOCK64:
    case FCNTL_AWAIT_LOCK64:
        return argument ? 0 : -SC_EFAULT;
    default:
        return -SC_EINVAL;
    }
}

int32_t sc_linux_ioctl(const struct sc_calls *calls, uint32_t handle)
{
    return sc_handles_is_open(calls->handles, handle) ? -SC_ENOTTY : -SC_EBADF;
}

int32_t sc_linux_flock(const struct sc_calls *calls, uint32_t handle, uint32_t operation)
{
    operation &= ~(uint32_t)FLOCK_NO_WAIT;
    if (operation != FLOCK_SHARED && operation != FLOCK_EXCLUSIVE && operation != FLOCK_UNLOCK)
        return -SC_EINVAL;
    return sc_handles_is_open(calls->handles, handle) ? 0 : -SC_EBADF;
}

int32_t sc_linux_fsync(const struct sc_calls *calls, uint32_t handle)
{
    int32_t file = sc_handles_file(calls->handles, handle);
    return file < 0 ? file : 0;
}
