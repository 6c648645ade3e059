/* The guest's system calls on an emulated machine. Any may end the run. */
#ifndef SC_MACHINE_CALLS_H
#define SC_MACHINE_CALLS_H

#include "shared/machine/machine.h"

/* As sc_calls_linux() and sc_calls_semihosting(), on `machine->call_memory` if that is set. */
uint32_t sc_machine_call_linux(struct sc_machine *machine, uint32_t number, const uint32_t *a,
                               uint32_t sp);
uint32_t sc_machine_call_semihosting(struct sc_machine *machine, uint32_t number,
                                     uint32_t argument);

/* The machine's own memory, as calls see it: no device registers, and a refusal is a fault. */
struct sc_call_memory sc_machine_own_memory(struct sc_machine *machine);

#endif
