/*
 * Keeps interrupts from starving the guest's tasks. When they would, the guest is given a grace: a
 * number of known points that it passes before the next interrupt is delivered.
 */
#ifndef SC_CORE_INTERRUPTS_FAIRNESS_H
#define SC_CORE_INTERRUPTS_FAIRNESS_H

#include <stdbool.h>
#include <stdint.h>

#include "shared/cache/inline.h"

enum {
    SC_MOST_GRACE = 2047,
    SC_LEAST_SLOW_GRACE = 7,
    SC_STREAK_WITH_MISSES = 8, /* the deliveries in a row after which a grace begins */
    SC_STREAK_WITHOUT = 255,   /* more, as a handler may be catching up after a stall */
    SC_MOST_STANDSTILLS = 3,   /* a short loop is often found where it was resumed */
    SC_MOST_VAIN_FETCHES = 24,
    SC_MOST_REQUESTS_AHEAD = 1024, /* by other tasks, while the watched one has no turn */
    SC_MOST_REQUESTS_ALONE = 2048, /* by one task of several, with no switch and no sleep */
    SC_PROBE_REQUESTS = 256,       /* of slow motion, to see whether that task then gives way */
    SC_MOST_BUSY_REQUESTS = 8192,  /* by all tasks, with no rest from paging */
    SC_RELIEF_REQUESTS = 2048,     /* of slow motion after those */
    SC_INTERRUPTS_OF_REST = 16,    /* on time, with no request between them */
    SC_REFILLS_FOR_REQUEST = 16,   /* from a store, which take much less time */
    SC_WATCH_ANY_OTHER_TASK = 1,   /* no task is known by an odd number */
    SC_WATCH_ALL_TASKS = 3,
};

/* All zeros is a guest that keeps up. */
struct sc_fairness {
    uint16_t grace, last_grace;
    uint8_t streak;       /* deliveries since the guest last ran with none pending */
    bool has_missed;      /* since the last delivery, in a way that adds to the grace */
    bool is_slowed;       /* the work that ticks bring does not fit, so all misses count */
    uint8_t vain_fetches; /* for the watched task, which lost its turn meanwhile; 0: none is */
    uint16_t requests_ahead;
    uint8_t standstills; /* interrupts in a row that came where the guest had been resumed */
    uint32_t watched;    /* a task is known by a mix of its pc and its sp */
    uint32_t trapped_sp; /* where the latest handler was entered */
    uint16_t requests_alone, busy_requests;
    uint8_t restful_interrupts, refills;
    bool has_tasks;
};

SC_INLINE bool sc_fairness_sees_starving_task(const struct sc_fairness *fairness)
{
    return fairness->requests_ahead >= SC_MOST_REQUESTS_AHEAD;
}

/* The guest goes on, and no interrupt is pending. */
SC_INLINE void sc_fairness_note_calm(struct sc_fairness *fairness)
{
    if (sc_fairness_sees_starving_task(fairness))
        return;
    fairness->grace = fairness->last_grace = fairness->streak = 0;
    fairness->has_missed = fairness->is_slowed = false;
}

SC_INLINE void sc_fairness_end_watch(struct sc_fairness *fairness)
{
    fairness->requests_ahead = fairness->vain_fetches = 0;
}

/* No task wanted to run, so none starves. */
SC_INLINE void sc_fairness_note_sleep(struct sc_fairness *fairness)
{
    sc_fairness_end_watch(fairness);
    fairness->requests_alone = fairness->busy_requests = 0;
}

/* A handler that returns on another stack has switched tasks. */
SC_INLINE void sc_fairness_note_return(struct sc_fairness *fairness, uint32_t sp)
{
    if (sp == fairness->trapped_sp)
        return;
    fairness->has_tasks = true;
    fairness->requests_alone = 0;
    if (fairness->watched == SC_WATCH_ANY_OTHER_TASK)
        sc_fairness_end_watch(fairness);
}

/* An interrupt that always comes just as the last handler ends would let nothing else run. */
SC_INLINE void sc_fairness_note_interrupt(struct sc_fairness *fairness, bool has_not_moved)
{
    if (!fairness->streak && ++fairness->restful_interrupts == SC_INTERRUPTS_OF_REST)
        fairness->busy_requests = 0;
    if (!has_not_moved)
        fairness->standstills = 0;
    else if (fairness->standstills < SC_MOST_STANDSTILLS)
        fairness->standstills++;
    else
        fairness->grace |= 1;
}

/* A handler that misses takes longer than a tick, so the next is always pending at its end. */
static inline void sc_fairness_note_delivery(struct sc_fairness *fairness)
{
    uint32_t grace = fairness->last_grace / 2u;
    if (fairness->has_missed && fairness->streak >= SC_STREAK_WITH_MISSES)
        grace = (2u * fairness->last_grace + 1) & SC_MOST_GRACE;
    if (fairness->streak < SC_STREAK_WITHOUT)
        fairness->streak++;
    else
        grace |= 1;
    if (fairness->is_slowed)
        grace |= fairness->has_missed ? SC_MOST_GRACE : SC_LEAST_SLOW_GRACE;
    fairness->grace = fairness->last_grace = (uint16_t)grace;
    fairness->has_missed = false;
}

/* Takes `watched` to be starving until that many more requests have been made. */
static inline void sc_fairness_slow_down(struct sc_fairness *fairness, uint32_t watched,
                                         uint16_t requests)
{
    fairness->watched = watched;
    fairness->vain_fetches = 1;
    fairness->requests_ahead = (uint16_t)(UINT16_MAX - requests);
}

static inline void sc_fairness_note_fetch(struct sc_fairness *fairness, uint32_t task,
                                          bool is_unmasked)
{
    /* A task that makes up for every missed period never ends while ticks outrun its paging. */
    if (fairness->has_tasks && ++fairness->requests_alone == SC_MOST_REQUESTS_ALONE)
        sc_fairness_slow_down(fairness, SC_WATCH_ANY_OTHER_TASK, SC_PROBE_REQUESTS);
    if (fairness->vain_fetches && task == fairness->watched) {
        fairness->requests_ahead = 0;
        /* Tasks that evict each other's code in turn might never run any of it. */
        if (fairness->vain_fetches >= SC_MOST_VAIN_FETCHES)
            fairness->grace |= 2;
    } else if (fairness->vain_fetches && !++fairness->requests_ahead) {
        sc_fairness_end_watch(fairness);
    }
    fairness->is_slowed |= sc_fairness_sees_starving_task(fairness);
    fairness->has_missed |= !is_unmasked || fairness->is_slowed;
}

static inline void sc_fairness_note_request(struct sc_fairness *fairness, uint32_t task,
                                            bool is_unmasked)
{
    /* Periodic tasks that page may take all the time between them, and no miss shows the others. */
    fairness->restful_interrupts = 0;
    if (fairness->has_tasks && ++fairness->busy_requests == SC_MOST_BUSY_REQUESTS) {
        fairness->busy_requests = 0;
        sc_fairness_slow_down(fairness, SC_WATCH_ALL_TASKS, SC_RELIEF_REQUESTS);
    }
    sc_fairness_note_fetch(fairness, task, is_unmasked);
}

static inline void sc_fairness_note_refill(struct sc_fairness *fairness, uint32_t task,
                                           bool is_unmasked)
{
    fairness->has_missed |= !is_unmasked || fairness->is_slowed;
    if (++fairness->refills % SC_REFILLS_FOR_REQUEST == 0)
        sc_fairness_note_fetch(fairness, task, is_unmasked);
}

/* The first task to lose its turn is the least urgent, so it is the one to watch. */
static inline void sc_fairness_note_vain_fetch(struct sc_fairness *fairness, uint32_t task)
{
    if (!fairness->vain_fetches)
        fairness->watched = task;
    if (task == fairness->watched && fairness->vain_fetches < SC_MOST_VAIN_FETCHES)
        fairness->vain_fetches++;
}

SC_INLINE void sc_fairness_note_run(struct sc_fairness *fairness, uint32_t task)
{
    if (task == fairness->watched)
        sc_fairness_end_watch(fairness);
}

#endif
