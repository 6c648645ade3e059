/*
 * Two tasks share the same work with and without a 1 kHz tick. Prints the ns that a tick adds. The
 * work is a short loop, or with BRANCHY, calls of functions with long blocks.
 */
#include "tick_work.h"

enum {
    UNITS = 6000,
    STAGES = 5,
    TURNS = 100
};

static volatile uint32_t units, result;

static void do_unit(void)
{
    uint32_t sum = __atomic_fetch_add(&units, 1, __ATOMIC_RELAXED);
#ifdef BRANCHY
    for (uint32_t i = 0; i < STAGES; i++)
        sum = stages[i](sum);
#else
    for (uint32_t i = 0; i < TURNS; i++)
        STEP(1);
#endif
    result = sum;
}

static void work_for_ever(void)
{
    for (;;)
        do_unit();
}

struct frame *on_trap(struct frame *frame)
{
    if (READ_CSR(mcause) != CAUSE_TIMER)
        finish(2);
    return tick_and_switch(frame);
}

/* The other task may do a tick's worth too much, so the time is scaled to the units. */
__attribute__((noipa)) static uint32_t time_work(uint32_t interrupts)
{
    start_timer(TICK_COUNTS);
    uint32_t start = WORD_AT(MTIME);
    units = ticks = 0;
    WRITE_CSR(mie, interrupts);
    while (units < UNITS)
        do_unit();
    WRITE_CSR(mie, 0);
    uint32_t counts = WORD_AT(MTIME) - start;
    return counts - (units - UNITS) * (counts / 16) / (units / 16);
}

int main(void)
{
    prepare_other(work_for_ever);
    UNMASK();
    /* These bring the code in, and link it. */
    time_work(0);
    time_work(TIMER);
    uint32_t quiet = time_work(0), ticking = time_work(TIMER);
    show("ticks", ticks);
    show("tick_ns", (ticking - quiet) * (1000000000 / MTIME_HZ) / ticks);
    return 0;
}
