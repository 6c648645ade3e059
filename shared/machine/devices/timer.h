/* The CLINT: the machine timer and the software interrupt, at the rate that QEMU gives it. */
#ifndef SC_MACHINE_DEVICES_TIMER_H
#define SC_MACHINE_DEVICES_TIMER_H

#include "shared/machine/devices/peripheral.h"

/* Both boards have it at these addresses. */
enum {
    SC_TIMER_MSIP = 0x02000000,
    SC_TIMER_MTIMECMP = 0x02004000,
    SC_TIMER_MTIME = 0x0200bff8,
    SC_TIMER_REGISTER_BYTES = 8,
    SC_TIMER_HZ = 10000000,
};

/* All zeros is the state after reset. */
struct sc_timer {
    sc_picoseconds deadline; /* when mtime reaches `compare`; SC_CLOCK_NEVER if millennia away */
    uint64_t compare;
    uint64_t offset; /* what the guest's writes have added to mtime */
    bool has_software_interrupt;
};

/* Its state is a struct sc_timer. */
extern const struct sc_peripheral_kind sc_timer_kind;

/* `timer` is NULL on a board without one, whose `time` CSR counts all the same. */
uint64_t sc_timer_mtime(const struct sc_timer *timer, const struct sc_clock *clock);

#endif
