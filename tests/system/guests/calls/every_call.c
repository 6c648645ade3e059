/*
 * Makes every system call, with right and wrong arguments, in an empty folder that it leaves empty.
 * Each letter of its argument runs a part; see run_part(). A call prints its number, its line here
 * and its result, then WRONG if that is not the one expected. The exit status counts those.
 */
#include <stdint.h>

/* Written out again, so that a slip in the product's tables shows. */
/* clang-format off */
enum {
    GETCWD = 17, DUP = 23, DUP3, FCNTL, IOCTL = 29, FLOCK = 32, MKDIRAT = 34, UNLINKAT,
    RENAMEAT = 38, TRUNCATE = 45, FTRUNCATE, FACCESSAT = 48, CHDIR, FCHDIR, OPENAT = 56, CLOSE,
    GETDENTS = 61, SEEK, READ, WRITE, READV, WRITEV, PREAD, PWRITE, PREADV, PWRITEV, SENDFILE,
    READLINKAT = 78, FSTATAT, FSTAT, FSYNC = 82, FDATASYNC, EXIT = 93, EXIT_GROUP,
    SET_TID_ADDRESS = 96, SET_ROBUST_LIST = 99, GETAFFINITY = 123, YIELD, KILL = 129, TKILL, TGKILL,
    SIGALTSTACK, SIGACTION = 134, SIGPROCMASK, TIMES = 153, UNAME = 160, GETRUSAGE = 165, UMASK,
    GETTIMEOFDAY = 169, GETPID = 172, GETPPID, GETUID, GETEUID, GETGID, GETEGID, GETTID, BRK = 214,
    MUNMAP, MREMAP, MMAP = 222, MPROTECT = 226, MSYNC, MADVISE = 233, PRLIMIT = 261,
    RENAMEAT2 = 276, GETRANDOM = 278, COPY_FILE_RANGE = 285, PREADV2, PWRITEV2, STATX = 291,
    CLOCK_GETTIME = 403, CLOCK_GETRES = 406, NANOSLEEP, PPOLL = 414, FUTEX = 422, FACCESSAT2 = 439,
    NEWLIB_OPEN = 1024, NEWLIB_UNLINK = 1026, NEWLIB_ACCESS = 1033, NEWLIB_STAT = 1038,
};
enum {
    SEMIHOSTING = 10000, /* added to the numbers of its calls */
    SYS_OPEN, SYS_CLOSE, SYS_WRITEC, SYS_WRITE0, SYS_WRITE, SYS_READ, SYS_READC, SYS_ISERROR,
    SYS_ISTTY, SYS_SEEK, SYS_FLEN = SEMIHOSTING + 12, SYS_TMPNAM, SYS_REMOVE, SYS_RENAME, SYS_CLOCK,
    SYS_TIME, SYS_SYSTEM, SYS_ERRNO, SYS_GET_CMDLINE = SEMIHOSTING + 21, SYS_HEAPINFO,
    SYS_EXIT = SEMIHOSTING + 24, SYS_EXIT_EXTENDED = SEMIHOSTING + 32,
    SYS_ELAPSED = SEMIHOSTING + 48, SYS_TICKFREQ,
};
enum {
    EPERM = 1, ENOENT, ESRCH, EBADF = 9, EAGAIN = 11, ENOMEM, EACCES, EFAULT, EEXIST = 17,
    ENODEV = 19, ENOTDIR, EISDIR, EINVAL, EMFILE = 24, ENOTTY, ESPIPE = 29, ERANGE = 34,
    ENOSYS = 38, ENOTEMPTY, ETIMEDOUT = 110,
};
enum {
    O_WRONLY = 1, O_RDWR, O_CREAT = 0x40, O_EXCL = 0x80, O_TRUNC = 0x200, O_APPEND = 0x400,
    O_DIRECTORY = 0x10000, O_CLOEXEC = 0x80000, AT_REMOVEDIR = 0x200, AT_EMPTY_PATH = 0x1000,
    HERE = -100, CLOSED = 14, PAGE = 4096, ANONYMOUS = 0x22, SIGABRT = 6, SIGUSR1 = 10,
    SIGCHLD = 17, APPLICATION_EXIT = 0x20026, EPOCH = 1704067200,
};
/* clang-format on */

static union {
    uint32_t words[100];
    char text[400];
} out;
static int32_t wrong_results;

static int32_t make_call(uint32_t number, int32_t x0, int32_t x1, int32_t x2, int32_t x3,
                         int32_t x4, int32_t x5)
{
    register int32_t a0 __asm__("a0") = x0, a1 __asm__("a1") = x1, a2 __asm__("a2") = x2;
    register int32_t a3 __asm__("a3") = x3, a4 __asm__("a4") = x4, a5 __asm__("a5") = x5;
    register uint32_t a7 __asm__("a7") = number;
    if (number < SEMIHOSTING) {
        __asm__ volatile("ecall"
                         : "+r"(a0)
                         : "r"(a1), "r"(a2), "r"(a3), "r"(a4), "r"(a5), "r"(a7)
                         : "memory");
        return a0;
    }
    a1 = x0;
    a0 = (int32_t)number - SEMIHOSTING;
    __asm__ volatile(".option push; .option norvc; slli zero, zero, 31; ebreak; "
                     "srai zero, zero, 7; .option pop"
                     : "+r"(a0)
                     : "r"(a1)
                     : "memory");
    return a0;
}

static char *put_number(char *end, int32_t number)
{
    uint32_t rest = number < 0 ? -(uint32_t)number : (uint32_t)number;
    *--end = ' ';
    do
        *--end = (char)('0' + rest % 10);
    while (rest /= 10);
    if (number < 0)
        *--end = '-';
    return end;
}

static void report(int32_t number, int32_t line, int32_t result, int32_t expected)
{
    char text[40], *end = text + sizeof text;
    char *start = put_number(put_number(put_number(end, result), line), number);
    make_call(WRITE, 1, (int32_t)start, end - start, 0, 0, 0);
    if (result != expected) {
        make_call(WRITE, 1, (int32_t) "WRONG", 5, 0, 0, 0);
        wrong_results++;
    }
    make_call(WRITE, 1, (int32_t) "\n", 1, 0, 0, 0);
}

#define SIX(a, b, c, d, e, f, ...)                                                                 \
    (int32_t)(a), (int32_t)(b), (int32_t)(c), (int32_t)(d), (int32_t)(e), (int32_t)(f)
#define CALL(number, ...) make_call(number, SIX(__VA_ARGS__, 0, 0, 0, 0, 0, 0))
#define EXPECT(expected, number, ...) report(number, __LINE__, CALL(number, __VA_ARGS__), expected)
/* For a call whose result varies, and for what a call has written. */
#define HOLDS(number, condition) report(number, __LINE__, condition, 1)
#define ENDS(number, ...) (HOLDS(number, 1), EXPECT(INT32_MIN, number, __VA_ARGS__))

static int32_t block(uintptr_t a, uintptr_t b, uintptr_t c, uintptr_t d)
{
    static uint32_t words[4];
    words[0] = a, words[1] = b, words[2] = c, words[3] = d;
    return (int32_t)words;
}
#define BLOCK(a, b, c, d) block((uintptr_t)(a), (uintptr_t)(b), (uintptr_t)(c), (uintptr_t)(d))

static int starts_with(const char *text, const char *start)
{
    while (*start && *text == *start)
        text++, start++;
    return !*start;
}

static void *filled(void)
{
    for (volatile uint32_t *word = out.words; word < out.words + 100; word++)
        *word = UINT32_MAX;
    return &out;
}

static void reading_and_writing(void)
{
    EXPECT(-ENOENT, OPENAT, HERE, "a");
    EXPECT(-ENOENT, OPENAT, HERE, "");
    EXPECT(-EFAULT, OPENAT, HERE, 0);
    EXPECT(-EBADF, OPENAT, CLOSED, "a");
    EXPECT(3, OPENAT, HERE, "a", O_RDWR | O_CREAT | O_EXCL, 0644);
    EXPECT(10, WRITE, 3, "0123456789", 10);
    EXPECT(-EEXIST, OPENAT, HERE, "a", O_WRONLY | O_CREAT | O_EXCL | O_TRUNC, 0644);
    EXPECT(-ENOTDIR, OPENAT, HERE, "a", O_DIRECTORY);
    EXPECT(-ENOTDIR, OPENAT, 3, "a");
    EXPECT(-EISDIR, OPENAT, HERE, ".", O_WRONLY);
    EXPECT(2, PWRITE, 3, "ab", 2, 1);
    EXPECT(3, PWRITEV, 3, BLOCK("c", 1, "de", 2), 2, 4);
    EXPECT(10, PREAD, 3, &out, 99, 0);
    HOLDS(PREAD, starts_with(out.text, "0ab3cde789"));
    EXPECT(3, PREADV, 3, BLOCK(out.text + 2, 1, out.text, 9), 2, 7);
    HOLDS(PREADV, starts_with(out.text, "897"));
    EXPECT(-EINVAL, PREAD, 3, &out, 1, -1, -1);
    EXPECT(-EBADF, PWRITE, CLOSED, &out, 1);
    EXPECT(-ESPIPE, PWRITEV, 1, BLOCK("c", 1, 0, 0), 1);
    EXPECT(-EINVAL, PREADV, 3, &out, 1025);
    EXPECT(0, READ, 3, &out, 1);
    EXPECT(0, SEEK, 3, -1, -4, &out, 2);
    HOLDS(SEEK, out.words[0] == 6 && out.words[1] == 0);
    EXPECT(-EINVAL, SEEK, 3, -1, -7, &out, 1);
    EXPECT(-ESPIPE, SEEK, 1, 0, 0, &out, 1);
    EXPECT(4, READV, 3, BLOCK(out.text, 1, out.text + 1, 9), 2);
    EXPECT(2, WRITEV, 3, BLOCK("x", 1, "y", 1), 2);
    EXPECT(-EBADF, READ, CLOSED, &out, 1);
    EXPECT(-EBADF, READV, 1, BLOCK(&out, 1, 0, 0), 1);
    EXPECT(-EBADF, WRITEV, CLOSED, BLOCK(&out, 1, 0, 0), 1);
    EXPECT(0, FTRUNCATE, 3, 13);
    EXPECT(-EINVAL, FTRUNCATE, 3, -1, -1);
    EXPECT(0, TRUNCATE, "a", 14);
    EXPECT(-ENOENT, TRUNCATE, "b", 1);
    EXPECT(0, FSYNC, 3);
    EXPECT(-EINVAL, FSYNC, 1);
    EXPECT(0, FDATASYNC, 3);
    EXPECT(-EBADF, FDATASYNC, CLOSED);
    EXPECT(4, OPENAT, HERE, "a");
    EXPECT(-EBADF, WRITE, 4, "x", 1);
    EXPECT(-EINVAL, FTRUNCATE, 4, 20);
    EXPECT(0, CLOSE, 4);
    EXPECT(-EBADF, CLOSE, 4);
}

static void describing(void)
{
    EXPECT(0, FSTAT, 3, filled());
    HOLDS(FSTAT, out.words[4] >> 12 == 8 && out.words[12] == 14 && out.words[26] == UINT32_MAX);
    EXPECT(-EBADF, FSTAT, CLOSED, &out);
    EXPECT(-EFAULT, FSTAT, 3, 0);
    EXPECT(0, FSTATAT, HERE, ".", &out);
    HOLDS(FSTATAT, out.words[4] >> 12 == 4);
    EXPECT(-ENOTDIR, FSTATAT, HERE, "a/b", &out);
    EXPECT(0, STATX, 3, "", AT_EMPTY_PATH, 0x7ff, filled());
    HOLDS(STATX, (out.words[0] & 0x7ff) == 0x7ff && out.words[7] >> 12 == 8);
    HOLDS(STATX, out.words[10] == 14 && !out.words[11] && out.words[64] == UINT32_MAX);
    EXPECT(0, STATX, HERE, "a", 0x100, 0x7ff, filled());
    HOLDS(STATX, out.words[10] == 14 && out.words[4] == 1);
    EXPECT(-ENOENT, STATX, HERE, "b", 0, 0x7ff, &out);
    EXPECT(-EINVAL, STATX, HERE, "a", 1, 0x7ff, &out);
    EXPECT(0, FACCESSAT, HERE, "a", 6);
    EXPECT(-EACCES, FACCESSAT, HERE, "a", 1);
    EXPECT(-EINVAL, FACCESSAT, HERE, "a", 8);
    EXPECT(0, FACCESSAT2, HERE, ".", 1, 0x200);
    EXPECT(-ENOENT, FACCESSAT2, HERE, "b");
    EXPECT(-EINVAL, READLINKAT, HERE, "a", &out, 9);
    EXPECT(-ENOENT, READLINKAT, HERE, "b", &out, 9);
    HOLDS(GETCWD, CALL(GETCWD, &out, 90) > 1 && out.text[0] == '/');
    EXPECT(0, CHDIR, &out);
    EXPECT(-ERANGE, GETCWD, &out, 2);
    EXPECT(-ENOTDIR, CHDIR, "a");
    EXPECT(-ENOTDIR, FCHDIR, 3);
    EXPECT(-ENOTDIR, GETDENTS, 3, &out, 99);
    EXPECT(-EEXIST, MKDIRAT, HERE, "a", 0755);
}

static void copying_handles(void)
{
    EXPECT(4, DUP, 3);
    EXPECT(-EBADF, DUP, CLOSED);
    EXPECT(9, DUP3, 3, 9, O_CLOEXEC);
    EXPECT(-EINVAL, DUP3, 3, 3);
    EXPECT(-EBADF, DUP3, CLOSED, 9);
    EXPECT(10, FCNTL, 3, 0, 9);
    EXPECT(1, FCNTL, 9, 1);
    EXPECT(0, FCNTL, 3, 1);
    EXPECT(0, SEEK, 4, 0, 3, &out, 0);
    EXPECT(0, CLOSE, 4);
    EXPECT(1, READ, 9, &out, 1);
    EXPECT(1, READ, 3, out.text + 1, 1);
    HOLDS(DUP, starts_with(out.text, "3c"));
    EXPECT(0, FCNTL, 9, 4, O_APPEND);
    HOLDS(FCNTL, (CALL(FCNTL, 10, 3) & 0xfff) == (O_RDWR | O_APPEND));
    EXPECT(1, WRITE, 10, "z", 1);
    EXPECT(15, PREAD, 3, &out, 99);
    EXPECT(-EINVAL, FCNTL, 3, 999);
    EXPECT(-EBADF, FCNTL, CLOSED, 1);
    EXPECT(0, FLOCK, 3, 6);
    EXPECT(-EINVAL, FLOCK, 3, 3);
    EXPECT(-ENOTTY, IOCTL, 3, 0x5413, &out);
    EXPECT(-EBADF, IOCTL, CLOSED, 0x5413, &out);
    int32_t *requests = (int32_t *)BLOCK(3, 5, CLOSED, 1);
    EXPECT(2, PPOLL, requests, 2);
    HOLDS(PPOLL, requests[1] == 0x50005 && requests[3] == 0x200001);
    EXPECT(0, CLOSE, 9);
    EXPECT(0, CLOSE, 10);
}

static void mapping(void)
{
    int32_t end = CALL(BRK, 0);
    HOLDS(BRK, CALL(BRK, end + 64) == end + 64 && CALL(BRK, 1) == end + 64);
    char *page = (char *)CALL(MMAP, 0, 15, 3, 2, 3);
    HOLDS(MMAP, starts_with(page, "0ab3") && !page[15]);
    EXPECT(0, MUNMAP, page, 15);
    page = (char *)CALL(MMAP, 0, PAGE, 3, ANONYMOUS, -1);
    HOLDS(MMAP, !page[0]++);
    EXPECT(0, MADVISE, page, PAGE, 4);
    HOLDS(MADVISE, !page[0]++);
    HOLDS(MMAP, CALL(MMAP, page, PAGE, 3, ANONYMOUS | 0x10, -1) == (int32_t)page && !page[0]);
    HOLDS(MREMAP, CALL(MREMAP, page, PAGE, 100) == (int32_t)page);
    EXPECT(0, MPROTECT, page, PAGE, 3);
    EXPECT(0, MSYNC, page, PAGE, 4);
    EXPECT(-EINVAL, MREMAP, page + 1, PAGE, PAGE);
    EXPECT(-EINVAL, MPROTECT, page + 1, PAGE, 3);
    EXPECT(-EINVAL, MSYNC, page + 1, PAGE, 4);
    EXPECT(-EINVAL, MADVISE, page + 1, PAGE, 4);
    EXPECT(-EINVAL, MUNMAP, page + 1, PAGE);
    EXPECT(-EINVAL, MMAP, 0, 0, 3, ANONYMOUS, -1);
    EXPECT(-EBADF, MMAP, 0, PAGE, 1, 2, CLOSED);
    EXPECT(0, MUNMAP, page, PAGE);
}

static void renaming_and_removing(void)
{
    EXPECT(0, CLOSE, 3);
    EXPECT(3, OPENAT, HERE, "b", O_WRONLY | O_CREAT | O_TRUNC, 0644);
    EXPECT(0, CLOSE, 3);
    EXPECT(-EEXIST, RENAMEAT2, HERE, "a", HERE, "b", 1);
    EXPECT(0, RENAMEAT2, HERE, "a", HERE, "b");
    EXPECT(-ENOENT, RENAMEAT2, HERE, "a", HERE, "b");
    EXPECT(0, TRUNCATE, "b", 0);
    EXPECT(-ENOTDIR, UNLINKAT, HERE, "b", AT_REMOVEDIR);
    EXPECT(-EINVAL, UNLINKAT, HERE, "b", 1);
    EXPECT(-EISDIR, UNLINKAT, HERE, ".");
    EXPECT(0, UNLINKAT, HERE, "b");
    EXPECT(-ENOENT, UNLINKAT, HERE, "b");
}

static void time_and_system(void)
{
    HOLDS(CLOCK_GETTIME, !CALL(CLOCK_GETTIME, 0, &out) && out.words[0] >= EPOCH);
    EXPECT(-EINVAL, CLOCK_GETTIME, 99, &out);
    EXPECT(0, CLOCK_GETRES, 1, &out);
    EXPECT(-EINVAL, CLOCK_GETRES, 99, &out);
    EXPECT(0, NANOSLEEP, 1, 0, BLOCK(0, 0, 1000, 0));
    EXPECT(-EINVAL, NANOSLEEP, 1, 0, BLOCK(0, 0, 1000000000, 0));
    EXPECT(0, PPOLL, 0, 0, BLOCK(0, 0, 1000, 0));
    out.words[0] = 5;
    EXPECT(0, FUTEX, &out, 129, 1);
    EXPECT(-EAGAIN, FUTEX, &out, 128, 4);
    EXPECT(-ETIMEDOUT, FUTEX, &out, 128, 5, BLOCK(0, 0, 1000, 0));
    EXPECT(0, GETRUSAGE, 0, &out);
    EXPECT(-EINVAL, GETRUSAGE, 7, &out);
    HOLDS(TIMES, CALL(TIMES, filled()) != -1 && out.words[2] == 0);
    EXPECT(0, UNAME, &out);
    HOLDS(UNAME, starts_with(out.text, "Linux") && starts_with(out.text + 260, "riscv32"));
    EXPECT(-EFAULT, UNAME, 0);
    EXPECT(0, PRLIMIT, 0, 3, 0, &out);
    EXPECT(-EINVAL, PRLIMIT, 0, 99, 0, &out);
    EXPECT(-EINVAL, GETAFFINITY, 0, 3, &out);
    EXPECT(0, YIELD, 0);
    EXPECT(5, GETRANDOM, filled(), 5);
    HOLDS(GETRANDOM, out.words[1] >> 8 == 0xffffff);
    EXPECT(-EINVAL, GETRANDOM, &out, 1, 64);
    HOLDS(SET_TID_ADDRESS, CALL(SET_TID_ADDRESS, &out) == CALL(GETPID, 0));
}

static void signalling(void)
{
    int32_t self = CALL(GETTID, 0);
    EXPECT(0, SIGACTION, SIGUSR1, BLOCK(1, 0, 0, 0), 0, 8);
    EXPECT(0, SIGACTION, SIGUSR1, 0, filled(), 8);
    HOLDS(SIGACTION, out.words[0] == 1);
    EXPECT(-EINVAL, SIGACTION, 9, BLOCK(1, 0, 0, 0), 0, 8);
    EXPECT(-EINVAL, SIGACTION, SIGUSR1, 0, 0, 4);
    EXPECT(0, TKILL, self, SIGUSR1);
    EXPECT(0, TGKILL, self, self, SIGCHLD);
    EXPECT(0, KILL, self, 0);
    EXPECT(-EINVAL, KILL, self, 99);
    EXPECT(-EINVAL, TKILL, self, 99);
    EXPECT(-EINVAL, TGKILL, self, self, 99);
    EXPECT(0, SIGPROCMASK, 2, BLOCK(1 << (SIGUSR1 - 1), 0, 0, 0), 0, 8);
    EXPECT(0, SIGPROCMASK, 1, BLOCK(-1, 0, 0, 0), &out, 8);
    HOLDS(SIGPROCMASK, out.words[0] == 1 << (SIGUSR1 - 1));
    EXPECT(-EINVAL, SIGPROCMASK, 3, &out, 0, 8);
    EXPECT(0, SIGALTSTACK, 0, &out);
    HOLDS(SIGALTSTACK, out.words[1] == 2);
}

/* Answers that are SoftCache's own, and calls that Linux on RV32 lacks. */
static void own_answers(void)
{
    EXPECT(1, GETPID, 0);
    EXPECT(1, GETTID, 0);
    EXPECT(0, GETPPID, 0);
    EXPECT(0, GETUID, 0);
    EXPECT(0, GETEUID, 0);
    EXPECT(0, GETGID, 0);
    EXPECT(0, GETEGID, 0);
    EXPECT(022, UMASK, 0);
    EXPECT(-ESRCH, KILL, 2, 0);
    EXPECT(4, GETAFFINITY, 0, 8, &out);
    EXPECT(-EPERM, PRLIMIT, 0, 3, &out);
    EXPECT(8, GETRANDOM, &out, 8);
    HOLDS(GETRANDOM, out.words[0] != out.words[1]);
    report(GETRANDOM, __LINE__, (int32_t)out.words[0], (int32_t)out.words[0]);
    HOLDS(GETTIMEOFDAY, !CALL(GETTIMEOFDAY, &out) && out.words[0] - EPOCH < 9999);
    EXPECT(-EFAULT, GETTIMEOFDAY, 0);
    EXPECT(-ENOSYS, SENDFILE, 1, 0);
    EXPECT(-ENOSYS, COPY_FILE_RANGE, 0);
    EXPECT(-ENOSYS, PREADV2, 0);
    EXPECT(-ENOSYS, PWRITEV2, 1);
    EXPECT(-ENOSYS, SET_ROBUST_LIST, 0);
    EXPECT(-EACCES, OPENAT, HERE, "/a");
    EXPECT(-EACCES, OPENAT, HERE, "../a");
    EXPECT(-EACCES, OPENAT, HERE, "/guest/../a");
    EXPECT(-EACCES, MKDIRAT, HERE, "../a");
    EXPECT(3, NEWLIB_OPEN, "/guest/a", O_RDWR | 0x200);
    EXPECT(-EEXIST, NEWLIB_OPEN, "a", O_RDWR | 0xe00);
    EXPECT(5, WRITE, 3, "01234", 5);
    /* newlib's lseek, with stale values in a3 that point at no variable. */
    EXPECT(5, SEEK, 3, 0, 2, 0x86000000);
    EXPECT(5, SEEK, 3, 0, 2, (uintptr_t)own_answers & ~3U);
    EXPECT(2, SEEK, 3, -3, 1, &out);
    EXPECT(-ENODEV, MMAP, 0, PAGE, 3, 1, 3);
    EXPECT(0, CLOSE, 3);
    EXPECT(0, RENAMEAT, HERE, "a", HERE, "b");
    EXPECT(-ENOENT, RENAMEAT, HERE, "a", HERE, "b");
    HOLDS(NEWLIB_STAT, !CALL(NEWLIB_STAT, "b", &out) && out.words[12] == 5);
    EXPECT(-ENOENT, NEWLIB_STAT, "a", &out);
    EXPECT(0, NEWLIB_ACCESS, "b");
    EXPECT(0, NEWLIB_UNLINK, "b");
    EXPECT(-ENOENT, NEWLIB_UNLINK, "b");
    EXPECT(-ENOENT, NEWLIB_ACCESS, "b");
    HOLDS(FSTAT, !CALL(FSTAT, 1, &out) && out.words[4] >> 12 == 2);
}

static void semihosting(void)
{
    EXPECT(-1, SYS_OPEN, BLOCK("a", 0, 1, 0));
    EXPECT(ENOENT, SYS_ERRNO, 0);
    EXPECT(-1, SYS_OPEN, BLOCK(".", 0, 1, 0));
    EXPECT(3, SYS_OPEN, BLOCK("a", 6, 1, 0));
    EXPECT(0, SYS_WRITE, BLOCK(3, "01234", 5, 0));
    EXPECT(5, SYS_WRITE, BLOCK(CLOSED, "01234", 5, 0));
    EXPECT(0, SYS_SEEK, BLOCK(3, 2, 0, 0));
    EXPECT(-1, SYS_SEEK, BLOCK(CLOSED, 2, 0, 0));
    EXPECT(6, SYS_READ, BLOCK(3, &out, 9, 0));
    EXPECT(9, SYS_READ, BLOCK(CLOSED, &out, 9, 0));
    EXPECT(5, SYS_FLEN, BLOCK(3, 0, 0, 0));
    EXPECT(-1, SYS_FLEN, BLOCK(CLOSED, 0, 0, 0));
    EXPECT(0, SYS_ISTTY, BLOCK(3, 0, 0, 0));
    EXPECT(1, SYS_ISTTY, BLOCK(1, 0, 0, 0));
    EXPECT(0, SYS_CLOSE, BLOCK(3, 0, 0, 0));
    EXPECT(-1, SYS_CLOSE, BLOCK(3, 0, 0, 0));
    EXPECT(0, SYS_RENAME, BLOCK("a", 1, "b", 1));
    EXPECT(-1, SYS_RENAME, BLOCK("a", 1, "b", 1));
    EXPECT(0, SYS_REMOVE, BLOCK("b", 1, 0, 0));
    EXPECT(-1, SYS_REMOVE, BLOCK("b", 1, 0, 0));
    EXPECT(0, SYS_TMPNAM, BLOCK(&out, 1, 99, 0));
    EXPECT(-1, SYS_TMPNAM, BLOCK(&out, 1, 2, 0));
    EXPECT(0, SYS_WRITEC, "\n");
    EXPECT(0, SYS_WRITE0, "\n");
    EXPECT('x', SYS_READC, 0);
    EXPECT(1, SYS_ISERROR, BLOCK(-1, 0, 0, 0));
    EXPECT(-1, SYS_SYSTEM, BLOCK("", 0, 0, 0));
    EXPECT(0, SYS_GET_CMDLINE, BLOCK(&out, 99, 0, 0));
    EXPECT(0, SYS_HEAPINFO, BLOCK(filled(), 0, 0, 0));
    HOLDS(SYS_HEAPINFO, out.words[0] == 0 && out.words[4] == UINT32_MAX);
    HOLDS(SYS_CLOCK, CALL(SYS_CLOCK, 0) >= 0);
    HOLDS(SYS_TIME, (uint32_t)CALL(SYS_TIME, 0) - EPOCH < 9999);
    HOLDS(SYS_ELAPSED, !CALL(SYS_ELAPSED, &out) && out.words[0]);
    EXPECT(1000000, SYS_TICKFREQ, 0);
}

/* Needs more memory than sifive_e has. */
static void moving_pages(void)
{
    char *first = (char *)CALL(MMAP, 0, PAGE, 3, ANONYMOUS, -1);
    first[PAGE - 1] = 7;
    for (int32_t pages = 1; pages < 4; pages++)
        first = (char *)CALL(MREMAP, first, pages * PAGE, (pages + 1) * PAGE, 1);
    HOLDS(MREMAP, first[PAGE - 1] == 7 && !first[0] && !first[4 * PAGE - 1]);
    EXPECT(0, MUNMAP, first, 4 * PAGE);
}

static void folders(void)
{
    EXPECT(0, MKDIRAT, HERE, "d", 0755);
    EXPECT(-ENOENT, MKDIRAT, HERE, "e/f", 0755);
    EXPECT(3, OPENAT, HERE, "d", O_DIRECTORY);
    EXPECT(-EISDIR, READ, 3, &out, 1);
    EXPECT(4, OPENAT, 3, "file", O_RDWR | O_CREAT, 0644);
    EXPECT(5, WRITE, 4, "01234", 5);
    EXPECT(0, FTRUNCATE, 4, 2);
    EXPECT(-EINVAL, GETDENTS, 3, &out, 8);
    EXPECT(72, GETDENTS, 3, &out, 200);
    int types = 0;
    for (const char *entry = out.text; entry < out.text + 72; entry += 24)
        types += starts_with(entry + 19, "file") ? 100 * entry[18] : entry[18];
    HOLDS(GETDENTS, types == 808);
    EXPECT(0, GETDENTS, 3, &out, 200);
    EXPECT(-ENOTEMPTY, UNLINKAT, HERE, "d", AT_REMOVEDIR);
    EXPECT(-EINVAL, RENAMEAT2, HERE, "d", 3, "e");
    EXPECT(0, RENAMEAT2, HERE, "d", HERE, "e");
    EXPECT(-ENOENT, FACCESSAT, HERE, "d/file");
    EXPECT(0, FCHDIR, 3);
    HOLDS(GETCWD, starts_with(out.text + CALL(GETCWD, &out, 300) - 3, "/e"));
    HOLDS(FSTATAT, !CALL(FSTATAT, HERE, "file", &out) && out.words[12] == 2);
    EXPECT(0, CHDIR, "..");
    EXPECT(0, UNLINKAT, 3, "file");
    EXPECT(0, UNLINKAT, HERE, "e", AT_REMOVEDIR);
    EXPECT(0, CLOSE, 4);
    EXPECT(0, CLOSE, 3);
}

static void beyond_a_board(void)
{
    EXPECT(-ENOSYS, MKDIRAT, HERE, "d", 0755);
    EXPECT(-ENOSYS, OPENAT, HERE, ".", O_DIRECTORY);
    EXPECT(3, OPENAT, HERE, "a", O_RDWR | O_CREAT, 0644);
    EXPECT(0, FTRUNCATE, 3, 2);
    EXPECT(-ENOSYS, FTRUNCATE, 3, 1);
    EXPECT(0, CLOSE, 3);
    EXPECT(0, UNLINKAT, HERE, "a");
}

static void using_every_handle(void)
{
    int32_t last = 2, next;
    while ((next = CALL(DUP, 0)) > 0)
        last = next;
    HOLDS(DUP, next == -EMFILE && !CALL(PRLIMIT, 0, 7, 0, &out) && out.words[0] == last + 1U);
    EXPECT(-EMFILE, OPENAT, HERE, "a", O_RDWR | O_CREAT, 0644);
    while (last > 2)
        CALL(CLOSE, last--);
}

/* As abort() does it: the signal waits until it is unblocked. */
static void aborting(uintptr_t handler)
{
    EXPECT(0, SIGACTION, SIGABRT, BLOCK(handler, 0, 0, 0), 0, 8);
    EXPECT(0, SIGPROCMASK, 0, BLOCK(-1, -1, 0, 0), &out, 8);
    EXPECT(0, TKILL, CALL(GETTID, 0), SIGABRT);
    ENDS(SIGPROCMASK, 2, &out, 0, 8);
}

static void run_part(char letter)
{
    switch (letter) {
    case 'l': /* as under Linux, on every device */
        reading_and_writing();
        describing();
        copying_handles();
        mapping();
        renaming_and_removing();
        time_and_system();
        signalling();
        break;
    case 'o':
        own_answers();
        semihosting();
        using_every_handle();
        break;
    case 'm':
        moving_pages();
        break;
    case 'f':
        folders();
        break;
    case 'b':
        beyond_a_board();
        break;
    case 'u':
        for (int turn = 0; turn < 3; turn++)
            EXPECT(-ENOSYS, 999, 0);
        break;
    case 'U':
        for (int turn = 0; turn < 12; turn++)
            EXPECT(-ENOSYS, 900 + turn % 6, 0);
        break;
    case 't': /* a training run shows neither output nor status */
        if (wrong_results)
            __builtin_trap();
        break;
    case 'A':
    case 'H':
        aborting(letter == 'H' ? (uintptr_t)run_part : 0);
        break;
    case 'E':
        ENDS(EXIT, 7);
        break;
    case 'S':
        ENDS(SYS_EXIT, 0);
        break;
    case 'X':
        ENDS(SYS_EXIT_EXTENDED, BLOCK(APPLICATION_EXIT, 9, 0, 0));
        break;
    case 'W':
        ENDS(PPOLL, 0);
        break;
    }
}

__attribute__((used)) static void run_parts(const char *letters)
{
    while (*letters)
        run_part(*letters++);
    ENDS(EXIT_GROUP, wrong_results);
}

__asm__(".globl _start; .type _start, @function; _start: lw a0, 8(sp); j run_parts\n"
        ".size _start, . - _start");
