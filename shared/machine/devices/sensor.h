/* A register that gives the next recorded sample at each load, and the first after the last. */
#ifndef SC_MACHINE_DEVICES_SENSOR_H
#define SC_MACHINE_DEVICES_SENSOR_H

#include "shared/machine/devices/peripheral.h"

extern const struct sc_peripheral_kind sc_sensor_kind;

#endif
