/* The clock registers of SiFive's FE310. Every clock is ready at once, and none changes --cpu. */
#ifndef SC_MACHINE_DEVICES_SIFIVE_PRCI_H
#define SC_MACHINE_DEVICES_SIFIVE_PRCI_H

#include "shared/machine/devices/peripheral.h"

extern const struct sc_peripheral_kind sc_sifive_prci_kind;

#endif
