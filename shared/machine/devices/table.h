/* Every kind of peripheral that the emulator has. */
#ifndef SC_MACHINE_DEVICES_TABLE_H
#define SC_MACHINE_DEVICES_TABLE_H

#include "shared/machine/devices/peripheral.h"

/* Gives a board its peripherals. Free them with sc_peripherals_free. */
void sc_peripherals_init(struct sc_peripherals *peripherals,
                         const struct sc_peripheral_config *config);

#endif
