/* Service words: the guest's system instructions, which the board carries out for it. */
#ifndef SC_DEVICE_SERVICES_H
#define SC_DEVICE_SERVICES_H

#include "shared/machine/machine.h"

/* Acts on the word at the pc, which counts as one instruction unless it is a fault. */
void sc_service_run(struct sc_machine *machine, uint32_t word);

/* The two halves of that. */
void sc_service_serve(struct sc_machine *machine, uint32_t word);
void sc_service_retire(struct sc_machine *machine);

#endif
