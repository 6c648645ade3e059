/* The register through which a guest powers off QEMU's virt board. */
#ifndef SC_MACHINE_DEVICES_FINISHER_H
#define SC_MACHINE_DEVICES_FINISHER_H

#include "shared/machine/devices/peripheral.h"

extern const struct sc_peripheral_kind sc_finisher_kind;

#endif
