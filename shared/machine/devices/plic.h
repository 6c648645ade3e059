/* The platform-level interrupt controller, with the one context of a core's machine mode. */
#ifndef SC_MACHINE_DEVICES_PLIC_H
#define SC_MACHINE_DEVICES_PLIC_H

#include "shared/machine/devices/peripheral.h"

extern const struct sc_peripheral_kind sc_plic_kind;

/* When it next interrupts if the guest does nothing: 0 if it does now, or SC_CLOCK_NEVER. */
sc_picoseconds sc_plic_rise_time(struct sc_peripheral *plic);

#endif
