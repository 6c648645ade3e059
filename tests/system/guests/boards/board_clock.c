/*
 * With "rdtime", prints whether each way to read the time CSR agrees with mtime. Otherwise sleeps
 * for 2.5 s, and prints the ticks of mtime and the microseconds of the clock that went by.
 */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#define MTIME ((volatile uint32_t *)0x0200bff8)

enum {
    CLOCK_GETTIME = 403,
    CLOCK_NANOSLEEP = 407,
    MONOTONIC = 1
};

static void call(uint32_t number, uintptr_t second, uintptr_t third)
{
    register uintptr_t a0 __asm__("a0") = MONOTONIC, a1 __asm__("a1") = second;
    register uintptr_t a2 __asm__("a2") = third, a3 __asm__("a3") = 0, a7 __asm__("a7") = number;
    __asm__ volatile("ecall" : "+r"(a0) : "r"(a1), "r"(a2), "r"(a3), "r"(a7) : "memory");
}

static uint32_t microseconds(void)
{
    int64_t now[2] = {0};
    call(CLOCK_GETTIME, (uintptr_t)now, 0);
    return (uint32_t)now[0] * 1000000 + (uint32_t)now[1] / 1000;
}

static void sleep_for(int64_t seconds, int64_t nanoseconds)
{
    int64_t time[] = {seconds, nanoseconds};
    call(CLOCK_NANOSLEEP, 0, (uintptr_t)time);
}

static void read_time(void)
{
    uint32_t plain, cleared, through_tp, high;
    sleep_for(140000, 0); /* past 2^32 ticks, at either rate */
    uint32_t before = MTIME[0];
    __asm__ volatile(".option push\n.option arch, +zicsr\n"
                     "rdtime %0\ncsrrci %1, time, 0\nrdtime zero\n"
                     "mv %3, tp\nrdtime tp\nmv %2, tp\nmv tp, %3\nrdtimeh %3\n.option pop"
                     : "=r"(plain), "=r"(cleared), "=r"(through_tp), "=r"(high));
    uint32_t span = MTIME[0] - before;
    printf("%d %d %d %d\n", plain - before <= span, cleared - before <= span,
           through_tp - before <= span, high && high == MTIME[1]);
}

int main(int argc, char **argv)
{
    if (argc > 1 && !strcmp(argv[argc - 1], "rdtime")) {
        read_time();
        return 0;
    }
    uint32_t ticks = 0, elapsed = 0;
    /* The later passes wait for no code. */
    for (volatile int pass = 0; pass < 3; pass++) {
        uint32_t start = microseconds(), first_tick = MTIME[0];
        sleep_for(2, 500000000);
        ticks = MTIME[0] - first_tick;
        elapsed = microseconds() - start;
    }
    printf("%lu %lu\n", (unsigned long)ticks, (unsigned long)elapsed);
    return 0;
}
