/* Every kind of peripheral that the emulator has. */
#ifndef SC_MACHINE_DEVICES_TABLE_H
#define SC_MACHINE_DEVICES_TABLE_H

#include "shared/machine/devices/peripheral.h"

/* Gives a board its peripherals. Free them with sc_peripherals_free. */
void sc_peripherals_init(struct sc_peripherals *peripherals,
                         const struct sc_peripheral_config *config);

/* Those of `lines` that are raised now. */
uint32_t sc_peripherals_raised(struct sc_peripherals *peripherals, const struct sc_clock *clock,
                               uint32_t lines);

/* When the first of `lines` rises if the guest does nothing: 0 if one has, or SC_CLOCK_NEVER. */
sc_picoseconds sc_peripherals_rise_time(struct sc_peripherals *peripherals,
                                        const struct sc_clock *clock, uint32_t lines);

#endif
