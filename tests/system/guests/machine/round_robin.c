/* Two tasks that never yield, switched at TICK_HZ. Each runs through some 4 KB of its own code. */
#include "virt.h"

#ifndef TICK_HZ
#define TICK_HZ 1000
#endif

enum {
    TASKS = 2,
    ROUNDS = 4,
    LEAST_SWITCHES = 8
};

static struct task {
    _Alignas(16) uint32_t stack[128];
    struct frame first_frame, *frame;
    volatile uint32_t checksum, is_done;
} tasks[TASKS];
static volatile uint32_t switches;

#define STEP(n) sum = (sum << ((n) % 13 + 1) | sum >> (31 - (n) % 13)) + 0x9e3779b1u * (n)
#define STEPS(n) STEP(n), STEP((n) + 1), STEP((n) + 2), STEP((n) + 3)
#define STAGE(n)                                                                                   \
    __attribute__((noinline)) static uint32_t stage_##n(uint32_t sum)                              \
    {                                                                                              \
        for (uint32_t turns = sum % 3 + 1; turns; turns--) {                                       \
            STEPS((n)*32), STEPS((n)*32 + 4);                                                      \
            if (sum & 16)                                                                          \
                STEPS((n)*32 + 8), STEPS((n)*32 + 12);                                             \
            else                                                                                   \
                STEPS((n)*32 + 16);                                                                \
        }                                                                                          \
        return sum;                                                                                \
    }
#define FIRST_STAGES(X) X(1) X(2) X(3) X(4) X(5) X(6) X(7) X(8) X(9) X(10)
#define SECOND_STAGES(X) X(11) X(12) X(13) X(14) X(15) X(16) X(17) X(18) X(19) X(20)
FIRST_STAGES(STAGE)
SECOND_STAGES(STAGE)

static uint32_t direct_calls(uint32_t sum)
{
#define CALL(n) sum = stage_##n(sum);
    FIRST_STAGES(CALL)
    return sum;
}

static uint32_t indirect_calls(uint32_t sum)
{
#define ADDRESS(n) stage_##n,
    static uint32_t (*const stages[])(uint32_t) = {SECOND_STAGES(ADDRESS)};
    for (uint32_t i = 0; i < sizeof stages / sizeof *stages; i++)
        sum = stages[i](sum);
    return sum;
}

static uint32_t checksum_of(uint32_t index)
{
    uint32_t sum = index;
    for (int round = 0; round < ROUNDS; round++)
        sum = index ? indirect_calls(sum) : direct_calls(sum);
    return sum;
}

/* A task repeats its work until both have finished once and have been switched often enough. */
_Noreturn static void run_task(uint32_t index)
{
    tasks[index].checksum = checksum_of(index);
    tasks[index].is_done = 1;
    while (!tasks[!index].is_done || switches < LEAST_SWITCHES)
        if (checksum_of(index) != tasks[index].checksum)
            finish(1);
    MASK();
    show("first task", tasks[0].checksum);
    show("second task", tasks[1].checksum);
    finish(0);
}

struct frame *on_trap(struct frame *frame)
{
    if (READ_CSR(mcause) != CAUSE_TIMER)
        finish(2);
    start_timer(MTIME_HZ / TICK_HZ);
    tasks[switches % TASKS].frame = frame;
    return tasks[++switches % TASKS].frame;
}

int main(void)
{
    struct frame *frame = tasks[1].frame = &tasks[1].first_frame;
    frame->mepc = (uint32_t)run_task;
    frame->mstatus = MSTATUS_MPP | MSTATUS_MPIE;
    frame->x[A0] = 1;
    WRITE_CSR(mie, TIMER);
    start_timer(MTIME_HZ / TICK_HZ);
    UNMASK();
    run_task(0);
}
