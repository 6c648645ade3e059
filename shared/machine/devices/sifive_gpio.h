/* The 32 pins of SiFive's FE310, with nothing wired to them. Each has a source of its own. */
#ifndef SC_MACHINE_DEVICES_SIFIVE_GPIO_H
#define SC_MACHINE_DEVICES_SIFIVE_GPIO_H

#include "shared/machine/devices/peripheral.h"

extern const struct sc_peripheral_kind sc_sifive_gpio_kind;

#endif
