/*
 * The table of calls with Linux's numbers. It is a switch, so that the test of the firmware's stack
 * finds every call in the compiler's call graph.
 */
#include "shared/guest_calls/linux.h"

#include "shared/guest_calls/control.h"
#include "shared/guest_calls/files.h"
#include "shared/guest_calls/folders.h"
#include "shared/guest_calls/memory.h"
#include "shared/guest_calls/paths.h"
#include "shared/guest_calls/process.h"
#include "shared/guest_calls/signals.h"
#include "shared/guest_calls/status.h"
#include "shared/guest_calls/streams.h"
#include "shared/guest_calls/system.h"
#include "shared/guest_calls/time.h"
#include "shared/guest_calls/waits.h"
#include "shared/guest_calls/warnings.h"

enum {
    GUEST_UMASK = 022
};

/* An argument of 64 bits takes two registers, the low half first. */
static int64_t wide_argument(const uint32_t *halves)
{
    return (int64_t)((uint64_t)halves[1] << 32 | halves[0]);
}

static int32_t make_linux_call(const struct sc_calls *calls, uint32_t number, const uint32_t *a,
                               uint32_t sp)
{
    switch (number) {
    case SC_LINUX_OPENAT:
        return sc_linux_openat(calls, a[0], a[1], a[2]);
    case SC_NEWLIB_OPEN:
        return sc_newlib_open(calls, a[0], a[1]);
    case SC_LINUX_CLOSE:
        return sc_handles_close(calls->handles, a[0]);
    case SC_LINUX_TRUNCATE:
        return sc_linux_truncate(calls, a[0], wide_argument(a + 1));
    case SC_LINUX_FTRUNCATE:
        return sc_linux_ftruncate(calls, a[0], wide_argument(a + 1));
    case SC_LINUX_UNLINKAT:
        return sc_linux_unlinkat(calls, a[0], a[1], a[2]);
    case SC_NEWLIB_UNLINK:
        return sc_linux_unlinkat(calls, SC_LINUX_CURRENT_FOLDER, a[0], 0);
    case SC_LINUX_RENAMEAT:
        return sc_linux_renameat(calls, a, 0);
    case SC_LINUX_RENAMEAT2:
        return sc_linux_renameat(calls, a, a[4]);

    case SC_LINUX_FSTAT:
        return sc_linux_fstat(calls, a[0], a[1]);
    case SC_LINUX_FSTATAT:
        return sc_linux_fstatat(calls, a[0], a[1], a[2], a[3]);
    case SC_NEWLIB_STAT:
        return sc_linux_fstatat(calls, SC_LINUX_CURRENT_FOLDER, a[0], a[1], 0);
    case SC_LINUX_STATX:
        return sc_linux_statx(calls, a[0], a[1], a[2], a[4]);
    case SC_LINUX_FACCESSAT:
        return sc_linux_faccessat(calls, a[0], a[1], a[2], 0);
    case SC_LINUX_FACCESSAT2:
        return sc_linux_faccessat(calls, a[0], a[1], a[2], a[3]);
    case SC_NEWLIB_ACCESS:
        return sc_linux_faccessat(calls, SC_LINUX_CURRENT_FOLDER, a[0], a[1], 0);
    case SC_LINUX_READLINKAT:
        return sc_linux_readlinkat(calls, a[0], a[1], a[2], a[3]);

    case SC_LINUX_MKDIRAT:
        return sc_linux_mkdirat(calls, a[0], a[1]);
    case SC_LINUX_GETDENTS:
        return sc_linux_getdents(calls, a[0], a[1], a[2]);
    case SC_LINUX_CHDIR:
        return sc_linux_chdir(calls, a[0]);
    case SC_LINUX_FCHDIR:
        return sc_linux_fchdir(calls, a[0]);
    case SC_LINUX_GETCWD:
        return sc_linux_getcwd(calls, a[0], a[1]);

    case SC_LINUX_READ:
        return sc_linux_read(calls, a[0], a[1], a[2]);
    case SC_LINUX_WRITE:
        return sc_linux_write(calls, a[0], a[1], a[2]);
    case SC_LINUX_READV:
        return sc_linux_readv(calls, a[0], a[1], a[2]);
    case SC_LINUX_WRITEV:
        return sc_linux_writev(calls, a[0], a[1], a[2]);
    case SC_LINUX_PREAD:
        return sc_linux_move_at(calls, a, wide_argument(a + 3), 0);
    case SC_LINUX_PWRITE:
        return sc_linux_move_at(calls, a, wide_argument(a + 3), SC_MOVE_WRITES);
    case SC_LINUX_PREADV:
        return sc_linux_move_at(calls, a, wide_argument(a + 3), SC_MOVE_VECTORS);
    case SC_LINUX_PWRITEV:
        return sc_linux_move_at(calls, a, wide_argument(a + 3), SC_MOVE_WRITES | SC_MOVE_VECTORS);
    case SC_LINUX_SEEK:
        return sc_linux_seek(calls, a, sp);

    case SC_LINUX_DUP:
        return sc_handles_copy(calls->handles, a[0], 0, false);
    case SC_LINUX_DUP3:
        return sc_linux_dup3(calls, a[0], a[1], a[2]);
    case SC_LINUX_FCNTL:
        return sc_linux_fcntl(calls, a[0], a[1], a[2]);
    case SC_LINUX_IOCTL:
        return sc_linux_ioctl(calls, a[0]);
    case SC_LINUX_FLOCK:
        return sc_linux_flock(calls, a[0], a[1]);
    case SC_LINUX_FSYNC:
    case SC_LINUX_FDATASYNC:
        return sc_linux_fsync(calls, a[0]);

    case SC_LINUX_BRK:
        return (int32_t)sc_linux_brk(calls, a[0]);
    case SC_LINUX_MMAP:
        return (int32_t)sc_linux_mmap(calls, a);
    case SC_LINUX_MREMAP:
        return (int32_t)sc_linux_mremap(calls, a);
    case SC_LINUX_MUNMAP:
        return sc_linux_munmap(calls, a[0], a[1]);
    case SC_LINUX_MADVISE:
        return sc_linux_madvise(calls, a[0], a[1], a[2]);
    case SC_LINUX_MPROTECT:
    case SC_LINUX_MSYNC:
        return sc_linux_check_pages(a[0]);

    case SC_LINUX_CLOCK_GETTIME:
        return sc_linux_clock_gettime(calls, a[0], a[1]);
    case SC_LINUX_CLOCK_GETRES:
        return sc_linux_clock_getres(calls, a[0], a[1]);
    case SC_LINUX_GETTIMEOFDAY:
        return sc_linux_gettimeofday(calls, a[0]);
    case SC_LINUX_TIMES:
        return (int32_t)sc_linux_times(calls, a[0]);
    case SC_LINUX_GETRUSAGE:
        return sc_linux_getrusage(calls, a[0], a[1]);
    case SC_LINUX_CLOCK_NANOSLEEP:
        return sc_linux_clock_nanosleep(calls, a[0], a[1], a[2]);
    case SC_LINUX_PPOLL:
        return sc_linux_ppoll(calls, a[0], a[1], a[2]);
    case SC_LINUX_FUTEX:
        return sc_linux_futex(calls, a[0], a[1], a[2], a[3]);

    case SC_LINUX_EXIT:
    case SC_LINUX_EXIT_GROUP:
        sc_linux_exit(calls, a[0]);
        return 0;
    case SC_LINUX_KILL: /* 0 is the guest's group, and -1 is everyone */
        return sc_linux_send_signal(calls, a[0] <= SC_GUEST_PID || a[0] == UINT32_MAX, a[1]);
    case SC_LINUX_TKILL:
        return sc_linux_send_signal(calls, a[0] == SC_GUEST_PID, a[1]);
    case SC_LINUX_TGKILL:
        return sc_linux_send_signal(calls, a[0] == SC_GUEST_PID && a[1] == SC_GUEST_PID, a[2]);
    case SC_LINUX_RT_SIGACTION:
        return sc_linux_sigaction(calls, a);
    case SC_LINUX_RT_SIGPROCMASK:
        return sc_linux_sigprocmask(calls, a);
    case SC_LINUX_SIGALTSTACK:
        return sc_linux_sigaltstack(calls, a[1]);

    case SC_LINUX_UNAME:
        return sc_linux_uname(calls, a[0]);
    case SC_LINUX_PRLIMIT:
        return sc_linux_prlimit(calls, a[0], a[1], a[2], a[3]);
    case SC_LINUX_SCHED_GETAFFINITY:
        return sc_linux_sched_getaffinity(calls, a[0], a[1], a[2]);
    case SC_LINUX_GETRANDOM:
        return sc_linux_getrandom(calls, a[0], a[1], a[2]);
    case SC_LINUX_UMASK:
        return GUEST_UMASK;
    case SC_LINUX_GETPID:
    case SC_LINUX_GETTID:
    case SC_LINUX_SET_TID_ADDRESS:
        return SC_GUEST_PID;
    case SC_LINUX_GETPPID:
    case SC_LINUX_GETUID:
    case SC_LINUX_GETEUID:
    case SC_LINUX_GETGID:
    case SC_LINUX_GETEGID:
    case SC_LINUX_SCHED_YIELD:
        return 0;
    default:
        return -SC_ENOSYS;
    }
}

/* C libraries try these, and do as well without. */
static bool has_fallback(uint32_t number)
{
    return number == SC_LINUX_SENDFILE || number == SC_LINUX_COPY_FILE_RANGE ||
           number == SC_LINUX_PREADV2 || number == SC_LINUX_PWRITEV2 ||
           number == SC_LINUX_SET_ROBUST_LIST;
}

int32_t sc_calls_linux(const struct sc_calls *calls, uint32_t number, const uint32_t *a,
                       uint32_t sp)
{
    int32_t result = make_linux_call(calls, number, a, sp);
    if (result == -SC_ENOSYS && !has_fallback(number))
        sc_warn_of_unknown_call(calls, number);
    return result;
}
