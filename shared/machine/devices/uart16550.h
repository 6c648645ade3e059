/* A 16550 UART on the guest's stdin and stdout. It sends each byte at once. */
#ifndef SC_MACHINE_DEVICES_UART16550_H
#define SC_MACHINE_DEVICES_UART16550_H

#include "shared/machine/devices/peripheral.h"

extern const struct sc_peripheral_kind sc_uart16550_kind;

#endif
