/* Creates, changes, renames and removes a file, maps memory and sleeps. It leaves no file behind.
 */
#include "bare.h"

enum {
    UNLINKAT = 35,
    RENAMEAT = 38,
    OPENAT = 56,
    CLOSE = 57,
    READ = 63,
    WRITE = 64,
    FSTATAT = 79,
    MUNMAP = 215,
    MMAP = 222,
    CLOCK_GETTIME = 403,
    CLOCK_NANOSLEEP = 407,
};

enum {
    HERE = -100,
    WRITE_ONLY = 1,
    CREATE = 0x40,
    EXCLUSIVE = 0x80,
    TRUNCATE = 0x200,
    APPEND = 0x400,
    ANONYMOUS = 0x22,
    STAT_WORDS = 26,
};

static int32_t show(uint32_t number, uintptr_t a0, const void *a1, uintptr_t a2, const void *a3)
{
    int32_t result = system_call(a0, (uintptr_t)a1, a2, (uintptr_t)a3, 0, number);
    print_word((uint32_t)result);
    return result;
}

static void write_file(uint32_t flags, const char *two_letters)
{
    int32_t file = show(OPENAT, HERE, "a..b", flags, 0);
    show(WRITE, file, two_letters, 2, 0);
    show(CLOSE, file, 0, 0, 0);
}

static void change_a_file(void)
{
    write_file(WRITE_ONLY, "no");
    write_file(WRITE_ONLY | CREATE | EXCLUSIVE, "ab");
    write_file(WRITE_ONLY | APPEND, "cd");
    write_file(WRITE_ONLY | TRUNCATE, "ef");
    write_file(WRITE_ONLY | CREATE | APPEND, "gh");
    write_file(WRITE_ONLY | CREATE, "ij");
    write_file(WRITE_ONLY | CREATE | EXCLUSIVE | TRUNCATE, "no");
    write_file(0, "no");
    show(RENAMEAT, HERE, "a..b", HERE, "moved");

    static char text[8];
    static uint32_t status[STAT_WORDS + 1] = {[STAT_WORDS] = 77};
    show(READ, show(OPENAT, HERE, "moved", 0, 0), text, sizeof text - 1, 0);
    print_text(text);
    show(FSTATAT, HERE, "moved", (uintptr_t)status, 0);
    for (unsigned i = 0; i <= STAT_WORDS; i++)
        print_word(status[i]);
    show(UNLINKAT, HERE, "moved", 0, 0);
    show(UNLINKAT, HERE, "moved", 0, 0);
}

static void map_twice(void)
{
    for (int round = 0; round < 2; round++) {
        volatile uint32_t *page = (uint32_t *)system_call(0, 4096, 3, ANONYMOUS, -1, MMAP);
        print_word((uintptr_t)page % 4096);
        print_word(page[1000]++);
        print_word(system_call((uintptr_t)page, 4096, 0, 0, 0, MUNMAP));
    }
}

/* Only hours are printed, as devices differ in how long everything else takes. */
static void sleep_for_hours(void)
{
    static uint32_t time[4] = {5 * 3600};
    show(CLOCK_NANOSLEEP, 0, 0, (uintptr_t)time, 0);
    show(CLOCK_GETTIME, 0, time, 0, 0);
    print_word(time[0] / 3600);
}

int guest_main(uint32_t selector, const char *first_argument)
{
    change_a_file();
    map_twice();
    sleep_for_hours();
    return 0;
}
