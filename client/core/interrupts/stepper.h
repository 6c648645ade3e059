/*
 * Brings the guest to a known point: an entry or an exit, where every register is the guest's and
 * its address is known. It plants a few stops ahead of the pc, and the guest runs into one.
 */
#ifndef SC_CORE_INTERRUPTS_STEPPER_H
#define SC_CORE_INTERRUPTS_STEPPER_H

#include "client/core/code/core.h"

enum {
    SC_MOST_STOPS = 4
};

struct sc_known_point {
    sc_cache_offset code; /* 0: none */
    sc_guest_address address;
};

struct sc_stepper {
    struct sc_known_point ahead; /* the entry that the guest would run on into */
    uint32_t count;
    sc_cache_offset stops[SC_MOST_STOPS];
    uint16_t replaced[SC_MOST_STOPS];
};

/* Whether `offset` is an entry, whose guest address it then gives. It notes the entry ahead. */
bool sc_stepper_look(struct sc_stepper *stepper, const struct sc_core *core, sc_cache_offset offset,
                     sc_guest_address *address);

/*
 * After a look there: makes sure that the guest traps soon after `*offset`. Returns false if the
 * guest only waits there, and then moves `*offset` past an instruction that would sleep.
 */
bool sc_stepper_plant(struct sc_stepper *stepper, const struct sc_core *core,
                      sc_cache_offset *offset, const uint32_t *x);

/* Puts the code back as it was. Returns whether one of the stops was at `offset`. */
bool sc_stepper_remove(struct sc_stepper *stepper, const struct sc_core *core,
                       sc_cache_offset offset);

#endif
