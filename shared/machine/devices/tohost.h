/* The variable through which a guest ends its run under Spike. */
#ifndef SC_MACHINE_DEVICES_TOHOST_H
#define SC_MACHINE_DEVICES_TOHOST_H

#include "shared/machine/devices/peripheral.h"

extern const struct sc_peripheral_kind sc_tohost_kind;

#endif
