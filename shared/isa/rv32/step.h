/* The instructions that the run loop leaves to the machine, one at a time. */
#ifndef SC_ISA_RV32_STEP_H
#define SC_ISA_RV32_STEP_H

#include "shared/machine/machine.h"

enum sc_step_result {
    SC_STEP_DONE,
    SC_STEP_SLEPT,
    SC_STEP_TRAP
};

/* Runs the instruction at the pc, which lies in `code`. It may end the run. */
enum sc_step_result sc_step(struct sc_machine *machine, struct sc_code *code);

/* Ends the run at the pc for a reason that is no fault, unless it has ended already. */
void sc_step_end(struct sc_machine *machine, enum sc_guest_end reason, const char *message);
void sc_step_exit(struct sc_machine *machine, uint32_t status);

/* Sleeps until `deadline`, or until the run's duration is up if that is sooner. */
void sc_step_sleep(struct sc_machine *machine, sc_picoseconds deadline);

/* When the guest would take a timer interrupt, or SC_CLOCK_NEVER. */
sc_picoseconds sc_step_interrupt_time(const struct sc_machine *machine);

#endif
