/*
 * The table of calls with Linux's numbers, and the few more that newlib uses. It is a switch, so
 * that the test of the firmware's stack finds every call in the compiler's call graph.
 */
#include "shared/guest_calls/files.h"
#include "shared/guest_calls/memory.h"
#include "shared/guest_calls/process.h"
#include "shared/guest_calls/streams.h"
#include "shared/guest_calls/time.h"
#include "shared/guest_calls/warnings.h"

enum {
    LINUX_IOCTL = 29,
    LINUX_UNLINKAT = 35,
    LINUX_RENAMEAT = 38,
    LINUX_FACCESSAT = 48,
    LINUX_OPENAT = 56,
    LINUX_CLOSE = 57,
    LINUX_SEEK = 62,
    LINUX_READ = 63,
    LINUX_WRITE = 64,
    LINUX_READV = 65,
    LINUX_WRITEV = 66,
    LINUX_FSTATAT = 79,
    LINUX_FSTAT = 80,
    LINUX_EXIT = 93,
    LINUX_EXIT_GROUP = 94,
    LINUX_SET_TID_ADDRESS = 96,
    LINUX_KILL = 129,
    LINUX_TKILL = 130,
    LINUX_TGKILL = 131,
    LINUX_RT_SIGACTION = 134,
    LINUX_RT_SIGPROCMASK = 135,
    LINUX_TIMES = 153,
    LINUX_GETTIMEOFDAY = 169,
    LINUX_GETPID = 172,
    LINUX_GETTID = 178,
    LINUX_BRK = 214,
    LINUX_MUNMAP = 215,
    LINUX_MMAP = 222,
    LINUX_MPROTECT = 226,
    LINUX_RENAMEAT2 = 276,
    LINUX_CLOCK_GETTIME64 = 403,
    LINUX_CLOCK_NANOSLEEP64 = 407,
    NEWLIB_OPEN = 1024,
    NEWLIB_UNLINK = 1026,
    NEWLIB_ACCESS = 1033,
    NEWLIB_STAT = 1038,
};

enum {
    GUEST_PID = 1
};

int32_t sc_calls_linux(const struct sc_calls *calls, uint32_t number, const uint32_t *a,
                       uint32_t sp)
{
    switch (number) {
    case LINUX_OPENAT:
        return sc_linux_openat(calls, a[0], a[1], a[2]);
    case NEWLIB_OPEN:
        return sc_newlib_open(calls, a[0], a[1]);
    case LINUX_CLOSE:
        return sc_handles_close(calls->handles, a[0]);
    case LINUX_FSTAT:
        return sc_linux_fstat(calls, a[0], a[1]);
    case LINUX_FSTATAT:
        return sc_linux_fstatat(calls, a[0], a[1], a[2]);
    case NEWLIB_STAT:
        return sc_linux_fstatat(calls, SC_LINUX_CURRENT_FOLDER, a[0], a[1]);
    case LINUX_FACCESSAT:
        return sc_linux_fstatat(calls, a[0], a[1], 0);
    case NEWLIB_ACCESS:
        return sc_linux_fstatat(calls, SC_LINUX_CURRENT_FOLDER, a[0], 0);
    case LINUX_UNLINKAT:
        return sc_linux_unlinkat(calls, a[0], a[1]);
    case NEWLIB_UNLINK:
        return sc_linux_unlinkat(calls, SC_LINUX_CURRENT_FOLDER, a[0]);
    case LINUX_RENAMEAT:
        return sc_linux_renameat(calls, a);
    case LINUX_RENAMEAT2:
        return a[4] ? -SC_EINVAL : sc_linux_renameat(calls, a);

    case LINUX_READ:
        return sc_linux_read(calls, a[0], a[1], a[2]);
    case LINUX_WRITE:
        return sc_linux_write(calls, a[0], a[1], a[2]);
    case LINUX_READV:
        return sc_linux_readv(calls, a[0], a[1], a[2]);
    case LINUX_WRITEV:
        return sc_linux_writev(calls, a[0], a[1], a[2]);
    case LINUX_SEEK:
        return sc_linux_seek(calls, a, sp);
    case LINUX_IOCTL:
        return -SC_ENOTTY;

    case LINUX_BRK:
        return (int32_t)sc_linux_brk(calls, a[0]);
    case LINUX_MMAP:
        return (int32_t)sc_linux_mmap(calls, a[1], a[3]);
    case LINUX_MUNMAP:
        sc_linux_munmap(calls, a[0], a[1]);
        return 0;

    case LINUX_CLOCK_GETTIME64:
        return sc_linux_clock_gettime(calls, a[0], a[1]);
    case LINUX_GETTIMEOFDAY:
        return sc_linux_gettimeofday(calls, a[0]);
    case LINUX_TIMES:
        return (int32_t)sc_linux_times(calls, a[0]);
    case LINUX_CLOCK_NANOSLEEP64:
        return sc_linux_clock_nanosleep(calls, a[0], a[1], a[2]);

    case LINUX_EXIT:
    case LINUX_EXIT_GROUP:
        sc_linux_exit(calls, a[0]);
        return 0;
    case LINUX_KILL:
    case LINUX_TKILL:
        sc_linux_kill(calls, a[1]);
        return 0;
    case LINUX_TGKILL:
        sc_linux_kill(calls, a[2]);
        return 0;
    case LINUX_GETPID:
    case LINUX_GETTID:
    case LINUX_SET_TID_ADDRESS:
        return GUEST_PID;

    case LINUX_MPROTECT:
    case LINUX_RT_SIGACTION:
    case LINUX_RT_SIGPROCMASK:
        return 0;
    default:
        sc_warn_of_unknown_call(calls, number);
        return -SC_ENOSYS;
    }
}
