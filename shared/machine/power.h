/*
 * Power cuts. A machine stops at one as it does at the end of its duration. Its owner then keeps a
 * copy of the struct, frees the machine, makes a new one, and lets that go on from the copy.
 */
#ifndef SC_MACHINE_POWER_H
#define SC_MACHINE_POWER_H

#include "shared/machine/machine.h"

/* Has the machine stop at the next multiple of `reboot_every`, unless the run ends first. */
void sc_power_schedule_cut(struct sc_machine *machine);

/* When the power next goes, or SC_CLOCK_NEVER. */
static inline sc_picoseconds sc_power_cut_time(const struct sc_machine *machine)
{
    return machine->duration < machine->run_end ? machine->duration : SC_CLOCK_NEVER;
}

/* Whether the machine has stopped for a power cut, and the run goes on. */
bool sc_power_is_cut(const struct sc_machine *machine);

/* Gives a new machine the clock and the counts of `old`, whose pointers are not followed. */
void sc_power_carry_on(struct sc_machine *machine, const struct sc_machine *old);

/* The same after a power cut: the clocks and counters that the guest reads start from zero. */
void sc_power_restore(struct sc_machine *machine, const struct sc_machine *old);

#endif
