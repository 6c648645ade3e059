/* A preemptive kernel with fixed priorities: the first ready task in the order of creation runs. */
#ifndef VIBRATION_KERNEL_H
#define VIBRATION_KERNEL_H

#include <stdbool.h>
#include <stdint.h>

enum {
    TICK_HZ = 1000,
    MOST_TASKS = 3,
    FOREVER = 0,
};

/* A queue of words. The caller sets the first two fields; the capacity is a power of two. */
struct queue {
    uint32_t *items, capacity;
    uint32_t sent, received;
    uint32_t waiting; /* a bit for each task */
};

struct kernel_figures {
    uint32_t ticks, switches;
    uint32_t worst_lateness; /* counts of mtime from a tick's due time to its handler */
    uint32_t late_ticks;     /* those that were a whole period late, or more */
};
extern volatile struct kernel_figures kernel_figures;

/* Installs the trap handler. Interrupts stay masked. */
void kernel_init(void);
/* `run` must not return. The stack is aligned to 16 bytes, and so is its size. */
void kernel_add_task(void (*run)(void), uint32_t *stack, uint32_t stack_words);
/* Starts the tick. The caller becomes the idle task. */
_Noreturn void kernel_start(void);
/* The fewest words that any task's stack has never used. */
uint32_t kernel_spare_stack(void);

/* Returns at once if that tick has passed. */
void sleep_until(uint32_t tick);

/* Waits for room. */
void queue_send(struct queue *queue, uint32_t item);
/* False if nothing came in `timeout` ticks, which may be FOREVER. */
bool queue_receive(struct queue *queue, uint32_t *item, uint32_t timeout);
/* False if the queue is full. */
bool queue_send_from_interrupt(struct queue *queue, uint32_t item);

/* The application's handler for a source that the kernel has claimed from the PLIC. */
void on_external_interrupt(uint32_t source);

#endif
