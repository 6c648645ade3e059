#include "kernel.h"

#include "board.h"

#define CAUSE_TIMER 0x80000007
#define CAUSE_EXTERNAL 0x8000000b
#define UNUSED_STACK 0xa5a5a5a5

enum {
    CAUSE_BREAKPOINT = 3,
    CAUSE_ECALL = 11,
    MIE_TIMER_AND_EXTERNAL = 0x880,
    MSTATUS_OF_NEW_TASK = 0x1880, /* mret stays in machine mode and unmasks */
    FRAME_WORDS = 32,
    FRAME_MEPC = 0,
    FRAME_MSTATUS = 2,
    IDLE = MOST_TASKS,
    TICK_PERIOD = MTIME_HZ / TICK_HZ,
    INTERRUPT_STACK_WORDS = 32,
    STATUS_OF_FAULT = 64, /* plus mcause */
};

static struct task {
    uint32_t *frame, *stack;
    uint32_t wake_tick;
} tasks[MOST_TASKS + 1];
static uint32_t task_count, current = IDLE;
/* A bit for each task. A timed one becomes ready at its wake_tick. */
static uint32_t ready = 1 << IDLE, timed;
static uint64_t tick_due;
volatile struct kernel_figures kernel_figures;

void trap_entry(void);

static inline void enter_critical(void)
{
    __asm__ volatile("csrci mstatus, 8" : : : "memory");
}

static inline void leave_critical(void)
{
    __asm__ volatile("csrsi mstatus, 8" : : : "memory");
}

/* Only in a critical section, which goes on when the task next runs. */
static inline void yield(void)
{
    __asm__ volatile("ecall" : : : "memory");
}

static inline bool has_passed(uint32_t tick)
{
    return (int32_t)(kernel_figures.ticks - tick) >= 0;
}

static inline void set_timer(void)
{
    MTIMECMP_HIGH = tick_due >> 32;
    MTIMECMP_LOW = tick_due;
}

static inline void wake(uint32_t task_bits)
{
    ready |= task_bits;
    timed &= ~task_bits;
}

/* One interrupt makes up for all the ticks that are due, so the clock never drifts. */
static void tick(void)
{
    uint32_t lateness = MTIME_LOW - (uint32_t)tick_due, missed = lateness / TICK_PERIOD;
    if (lateness > kernel_figures.worst_lateness)
        kernel_figures.worst_lateness = lateness;
    kernel_figures.late_ticks += missed;
    kernel_figures.ticks += missed + 1;
    tick_due += (missed + 1) * TICK_PERIOD;
    set_timer();
    for (uint32_t i = 0; timed >> i; i++)
        if (timed >> i & 1 && has_passed(tasks[i].wake_tick))
            wake(1 << i);
}

uint32_t *kernel_trap(uint32_t *frame, uint32_t cause)
{
    if (cause == CAUSE_TIMER) {
        tick();
    } else if (cause == CAUSE_EXTERNAL) {
        uint32_t source = PLIC_CLAIM;
        on_external_interrupt(source);
        PLIC_CLAIM = source;
    } else if (cause == CAUSE_ECALL || cause == CAUSE_BREAKPOINT) {
        frame[FRAME_MEPC] += 4;
    } else {
        board_power_off(STATUS_OF_FAULT + cause % 32);
    }
    tasks[current].frame = frame;
    uint32_t next = 0;
    while (!(ready >> next & 1))
        next++;
    kernel_figures.switches += next != current;
    current = next;
    return tasks[next].frame;
}

void kernel_init(void)
{
    static _Alignas(16) uint32_t stack[INTERRUPT_STACK_WORDS];
    __asm__ volatile("csrw mscratch, %0" : : "r"(stack + INTERRUPT_STACK_WORDS));
    __asm__ volatile("csrw mtvec, %0" : : "r"(trap_entry));
}

void kernel_add_task(void (*run)(void), uint32_t *stack, uint32_t stack_words)
{
    for (uint32_t i = 0; i < stack_words; i++)
        stack[i] = UNUSED_STACK;
    uint32_t *frame = stack + stack_words - FRAME_WORDS;
    frame[FRAME_MEPC] = (uint32_t)run;
    frame[FRAME_MSTATUS] = MSTATUS_OF_NEW_TASK;
    tasks[task_count] = (struct task){.frame = frame, .stack = stack};
    ready |= 1 << task_count++;
}

void kernel_start(void)
{
    tick_due = board_time() + TICK_PERIOD;
    set_timer();
    __asm__ volatile("csrw mie, %0" : : "r"(MIE_TIMER_AND_EXTERNAL));
    yield();
    leave_critical();
    for (;;)
        __asm__ volatile("wfi");
}

uint32_t kernel_spare_stack(void)
{
    uint32_t least = UINT32_MAX;
    for (uint32_t i = 0; i < task_count; i++) {
        uint32_t spare = 0;
        while (tasks[i].stack[spare] == UNUSED_STACK)
            spare++;
        if (spare < least)
            least = spare;
    }
    return least;
}

static void block(bool is_timed, uint32_t wake_tick)
{
    tasks[current].wake_tick = wake_tick;
    timed |= is_timed << current;
    ready &= ~(1 << current);
    yield();
}

void sleep_until(uint32_t tick)
{
    enter_critical();
    if (!has_passed(tick))
        block(true, tick);
    leave_critical();
}

static void wait_on(struct queue *queue, bool is_timed, uint32_t wake_tick)
{
    queue->waiting |= 1 << current;
    block(is_timed, wake_tick);
    queue->waiting &= ~(1 << current);
}

/* Ends a task's critical section, first giving way to a more urgent task that it has woken. */
static inline void leave_queue(void)
{
    if (ready & ((1 << current) - 1))
        yield();
    leave_critical();
}

bool queue_send_from_interrupt(struct queue *queue, uint32_t item)
{
    if (queue->sent - queue->received == queue->capacity)
        return false;
    queue->items[queue->sent++ & (queue->capacity - 1)] = item;
    wake(queue->waiting);
    return true;
}

void queue_send(struct queue *queue, uint32_t item)
{
    enter_critical();
    while (!queue_send_from_interrupt(queue, item))
        wait_on(queue, false, 0);
    leave_queue();
}

bool queue_receive(struct queue *queue, uint32_t *item, uint32_t timeout)
{
    enter_critical();
    uint32_t deadline = kernel_figures.ticks + timeout;
    while (queue->sent == queue->received && (timeout == FOREVER || !has_passed(deadline)))
        wait_on(queue, timeout != FOREVER, deadline);
    bool has_item = queue->sent != queue->received;
    if (has_item) {
        *item = queue->items[queue->received++ & (queue->capacity - 1)];
        wake(queue->waiting);
    }
    leave_queue();
    return has_item;
}
