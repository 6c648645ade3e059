/* The main loop and a fast tick add to one counter, by lr and sc. No addition may be lost. */
#include "virt.h"

enum {
    LEAST_ADDITIONS = 500,
    LEAST_TICKS = 40,
    TICK_STEP = 0x10001
};

static volatile uint32_t counter, ticks;

static inline void add(uint32_t step)
{
    uint32_t value, failed;
    __asm__ volatile("1: lr.w %0, (%2)\n"
                     "add %0, %0, %3\n"
                     "sc.w %1, %0, (%2)\n"
                     "bnez %1, 1b"
                     : "=&r"(value), "=&r"(failed)
                     : "r"(&counter), "r"(step)
                     : "memory");
}

struct frame *on_trap(struct frame *frame)
{
    add(TICK_STEP);
    /* An uneven period moves the tick through the loop. */
    start_timer(400 + ++ticks * 7 % 23);
    return frame;
}

int main(void)
{
    WRITE_CSR(mie, TIMER);
    start_timer(400);
    UNMASK();
    uint32_t additions = 0;
    for (; additions < LEAST_ADDITIONS || ticks < LEAST_TICKS; additions++)
        add(1);
    MASK();
    show("lost", additions + ticks * TICK_STEP - counter);
    return 0;
}
