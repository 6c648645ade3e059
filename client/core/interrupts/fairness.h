/*
 * Keeps interrupts from starving the guest's tasks. When they would, the guest is given a grace: a
 * number of known points that it passes before the next interrupt is delivered.
 */
#ifndef SC_CORE_INTERRUPTS_FAIRNESS_H
#define SC_CORE_INTERRUPTS_FAIRNESS_H

#include <stdbool.h>

#include "shared/cache/addresses.h"

enum {
    SC_MOST_GRACE = 2047,
    SC_STREAK_WITH_MISSES = 8, /* the deliveries in a row after which a grace begins */
    SC_STREAK_WITHOUT = 255,   /* more, as a handler may be catching up after a stall */
    SC_MOST_VAIN_FETCHES = 8,
    SC_WATCH_FETCHES = 64, /* of other code, after which its task is taken to have gone */
};

/* All zeros is a guest that keeps up. */
struct sc_fairness {
    uint16_t grace, last_grace;
    uint8_t streak; /* deliveries since the guest last ran with none pending */
    bool has_missed_masked;
    /* Code that was fetched for a task, which had lost its turn by the time that it came. */
    uint8_t vain_fetches, watch_age;
    sc_guest_address watched;
};

static inline void sc_fairness_note_calm(struct sc_fairness *fairness)
{
    fairness->grace = fairness->last_grace = fairness->streak = 0;
    fairness->has_missed_masked = false;
}

/* A handler that misses takes longer than a tick, so the next is always pending at its end. */
static inline void sc_fairness_note_delivery(struct sc_fairness *fairness)
{
    uint32_t grace = fairness->last_grace / 2u;
    if (fairness->has_missed_masked && fairness->streak >= SC_STREAK_WITH_MISSES)
        grace = (2u * fairness->last_grace + 1) & SC_MOST_GRACE;
    if (fairness->streak < SC_STREAK_WITHOUT)
        fairness->streak++;
    else
        grace |= 1;
    fairness->grace = fairness->last_grace = (uint16_t)grace;
    fairness->has_missed_masked = false;
}

/* Tasks that evict each other's code in turn might never run any of it. */
static inline void sc_fairness_note_request(struct sc_fairness *fairness, sc_guest_address address,
                                            bool is_unmasked)
{
    fairness->has_missed_masked |= !is_unmasked;
    if (address == fairness->watched && fairness->vain_fetches >= SC_MOST_VAIN_FETCHES)
        fairness->grace |= 2;
}

static inline void sc_fairness_note_vain_fetch(struct sc_fairness *fairness,
                                               sc_guest_address address)
{
    if (!fairness->vain_fetches || ++fairness->watch_age > SC_WATCH_FETCHES) {
        fairness->watched = address;
        fairness->vain_fetches = 0;
    }
    if (address == fairness->watched) {
        fairness->vain_fetches++;
        fairness->watch_age = 0;
    }
}

static inline void sc_fairness_note_run(struct sc_fairness *fairness, sc_guest_address address)
{
    if (address == fairness->watched)
        fairness->vain_fetches = 0;
}

#endif
