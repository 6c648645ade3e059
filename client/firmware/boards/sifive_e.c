/* QEMU's sifive_e board, after the FE310: 16 KB of RAM and two UARTs. The link has the second. */
#include "client/firmware/board.h"

#define UART ((volatile int32_t *)0x10023000)

SC_LEAVES_FIRST_UART;

/* The sign bit of UART_SEND means full, and that of UART_RECEIVE empty. */
enum {
    UART_SEND,
    UART_RECEIVE,
    UART_SEND_CONTROL,
    UART_RECEIVE_CONTROL,

    CONTROL_ENABLE = 1,
};

/* The CLINT, the PLIC, and all from the always-on block to the last PWM. */
const struct sc_board_range sc_board_registers[] = {
    {0x02000000, 0x10000}, {0x0c000000, 0x4000000}, {0x10000000, 0x36000}, {0}};

void sc_uart_init(void)
{
    UART[UART_SEND_CONTROL] = CONTROL_ENABLE;
    UART[UART_RECEIVE_CONTROL] = CONTROL_ENABLE;
}

void sc_uart_put(uint8_t byte)
{
    while (UART[UART_SEND] < 0)
        continue;
    UART[UART_SEND] = byte;
}

int sc_uart_poll(void)
{
    return UART[UART_RECEIVE];
}
