/* The UART of SiFive's FE310. It sends each byte at once. */
#ifndef SC_MACHINE_DEVICES_SIFIVE_UART_H
#define SC_MACHINE_DEVICES_SIFIVE_UART_H

#include "shared/machine/devices/peripheral.h"

extern const struct sc_peripheral_kind sc_sifive_console_uart_kind; /* stdin and stdout */
extern const struct sc_peripheral_kind sc_sifive_spare_uart_kind;   /* wired to nothing */

#endif
