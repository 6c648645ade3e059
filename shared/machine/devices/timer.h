/* The machine timer, at the addresses and rate that it has on QEMU's `virt` board. */
#ifndef SC_MACHINE_DEVICES_TIMER_H
#define SC_MACHINE_DEVICES_TIMER_H

#include "shared/machine/devices/peripheral.h"

enum {
    SC_TIMER_MTIMECMP = 0x02004000,
    SC_TIMER_MTIME = 0x0200bff8,
    SC_TIMER_REGISTER_BYTES = 8,
    SC_TIMER_HZ = 10000000,
};

/* All zeros is the state after reset. */
struct sc_timer {
    uint64_t compare;
    uint64_t offset; /* what the guest's writes have added to mtime */
};

/* Its state is a struct sc_timer. */
extern const struct sc_peripheral_kind sc_timer_kind;

uint64_t sc_timer_mtime(const struct sc_timer *timer, const struct sc_clock *clock);

/* When mtime reaches mtimecmp: 0 if it has, SC_CLOCK_NEVER if that is millennia away. */
sc_picoseconds sc_timer_deadline(const struct sc_timer *timer, const struct sc_clock *clock);

#endif
