/* The ways to wait for an interrupt: wfi masked and unmasked, and a jump to itself. */
#include "virt.h"

enum {
    PERIOD = MTIME_HZ / 1000,
    TICKS_IN_JUMP = 5
};

extern const char self_jump[], after_self_jump[];
static volatile uint32_t ticks, ticks_in_jump, is_periodic;

struct frame *on_trap(struct frame *frame)
{
    ticks++;
    if (frame->mepc == (uint32_t)self_jump && ++ticks_in_jump == TICKS_IN_JUMP) {
        frame->mepc = (uint32_t)after_self_jump;
        is_periodic = 0;
    }
    if (is_periodic)
        start_timer(PERIOD);
    else
        stop_timer();
    return frame;
}

static void sleep_masked(void)
{
    uint32_t start = WORD_AT(MTIME);
    start_timer(PERIOD);
    while (!(pending_interrupts() & TIMER))
        WFI();
    show("slept a period", WORD_AT(MTIME) - start >= PERIOD);
    WFI();
    show("ticks while masked", ticks);
    UNMASK();
    MASK();
    show("ticks after a moment unmasked", ticks);
}

static void sleep_unmasked(void)
{
    /* The timer goes on, so a tick that comes just before the wfi cannot leave it asleep. */
    is_periodic = 1;
    start_timer(PERIOD);
    UNMASK();
    for (int i = 0; i < 5; i++) {
        uint32_t before = ticks;
        WFI();
        show("woken by a tick", ticks != before);
    }
}

int main(void)
{
    WRITE_CSR(mie, TIMER);
    sleep_masked();
    sleep_unmasked();
    __asm__ volatile("self_jump: j self_jump\n"
                     "after_self_jump:"
                     :
                     :
                     : "memory");
    show("ticks in the jump", ticks_in_jump);
    return 0;
}
