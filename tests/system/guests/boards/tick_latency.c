/* Two tasks page through their code under a 1 kHz tick. Prints times in counts of mtime. */
#include "tick_work.h"

enum {
    ROUNDS = 3,
    STAGES = sizeof stages / sizeof *stages,
    STALL_COUNTS = 5 * TICK_COUNTS /* longer than the other task's turn */
};

static volatile uint32_t worst_lateness, result;

static void work_for_ever(void)
{
    for (uint32_t i = 0;; i++)
        result = stages[i % 2](i);
}

struct frame *on_trap(struct frame *frame)
{
    uint32_t lateness = WORD_AT(MTIME) - WORD_AT(MTIMECMP);
    worst_lateness = lateness > worst_lateness ? lateness : worst_lateness;
    return tick_and_switch(frame);
}

int main(void)
{
    uint32_t stalls = 0, shortest_stall = UINT32_MAX, sum = 1;
    prepare_other(work_for_ever);
    UNMASK();
    start_timer(100 * TICK_COUNTS); /* after the code for the next line has come */
    WRITE_CSR(mie, TIMER);
    for (uint32_t i = 0; i < ROUNDS * STAGES; i++) {
        uint32_t start = WORD_AT(MTIME);
        sum = stages[i % STAGES](sum);
        uint32_t counts = WORD_AT(MTIME) - start;
        if (counts > STALL_COUNTS) {
            stalls++;
            shortest_stall = counts < shortest_stall ? counts : shortest_stall;
        }
    }
    /* Training must see the handler. */
    while (ticks < 4)
        continue;
    WRITE_CSR(mie, 0);
    show("sum", sum);
    show("ticks", ticks);
    show("stalls", stalls);
    show("shortest_stall", shortest_stall);
    show("worst_lateness", worst_lateness);
    return 0;
}
