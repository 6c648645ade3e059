/* Loops, branches and calls, for guests that time their ticks. */
#include "../machine/runtime/virt.h"

#define TICK_COUNTS (MTIME_HZ / 1000)

#define STEP(n) sum = (sum << ((n) % 13 + 1) | sum >> (31 - (n) % 13)) + 0x9e3779b1u * (n)
#define STEPS(n) STEP(n), STEP(n + 1), STEP(n + 2), STEP(n + 3)
#define STAGE(n)                                                                                   \
    __attribute__((noinline)) static uint32_t stage_##n(uint32_t sum)                              \
    {                                                                                              \
        for (uint32_t turns = sum % 3 + 1; turns; turns--) {                                       \
            STEPS(n * 32);                                                                         \
            if (sum & 16)                                                                          \
                STEPS(n * 32 + 8);                                                                 \
            else                                                                                   \
                STEP(n * 32 + 16);                                                                 \
        }                                                                                          \
        return sum;                                                                                \
    }
#define FIVE(X, n) X(n##1) X(n##2) X(n##3) X(n##4) X(n##5)
#define ALL_STAGES(X) FIVE(X, 1) FIVE(X, 2) FIVE(X, 3) FIVE(X, 4) FIVE(X, 5) FIVE(X, 6) FIVE(X, 7)
ALL_STAGES(STAGE)

#define ADDRESS(n) stage_##n,
static uint32_t (*const stages[])(uint32_t) = {ALL_STAGES(ADDRESS)};

/* The other task starts in `task`, unmasked. */
static struct {
    _Alignas(16) uint32_t stack[128];
    struct frame first_frame, *frame;
} other;
static volatile uint32_t ticks;

static void prepare_other(void (*task)(void))
{
    other.frame = &other.first_frame;
    other.frame->mepc = (uint32_t)task;
    other.frame->mstatus = MSTATUS_MPP | MSTATUS_MPIE;
}

/* The timer's low half does not wrap in these runs. */
static inline struct frame *tick_and_switch(struct frame *frame)
{
    struct frame *next = other.frame;
    uint32_t tick = ticks++;
    /* An uneven period keeps the tick from locking on to one place in a loop. */
    WORD_AT(MTIMECMP) += TICK_COUNTS - 32 + (tick * tick * 0x9e3779b1u >> 26);
    other.frame = frame;
    return next;
}
