/* An address whose stores are logged, whatever lies behind it. */
#ifndef SC_MACHINE_DEVICES_ACTUATOR_H
#define SC_MACHINE_DEVICES_ACTUATOR_H

#include "shared/machine/devices/peripheral.h"

void sc_actuator_attach(struct sc_peripherals *peripherals, const struct sc_actuator *actuator);

#endif
