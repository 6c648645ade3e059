/* QEMU's virt board. The link is a 16550 on its PCI bus, in the slot that the script gives it. */
#include "client/firmware/board.h"

#define PCI_SLOT ((volatile uint32_t *)(0x30000000 + (31 << 15)))
#define UART ((volatile uint8_t *)(0x03000000 + UART_PORT))

SC_LEAVES_FIRST_UART;

enum {
    PCI_COMMAND = 1,
    PCI_FIRST_BASE = 4,
    COMMAND_DECODE_PORTS = 1,
    UART_PORT = 0xff00,

    UART_DATA = 0,
    UART_FIFO_CONTROL = 2,
    UART_LINE_CONTROL = 3,
    UART_LINE_STATUS = 5,

    FIFO_ON_14_BYTES = 0xc7,
    LINE_8N1 = 0x03,
    STATUS_RECEIVED = 0x01,
    STATUS_CAN_SEND = 0x20,
};

/* The finisher, the clock, the CLINT, the PLIC, and the first UART with the virtio slots. */
const struct sc_board_range sc_board_registers[] = {
    {0x00100000, 0x2000}, {0x02000000, 0x10000}, {0x0c000000, 0x600000}, {0x10000000, 0x9000}, {0},
};

void sc_uart_init(void)
{
    PCI_SLOT[PCI_FIRST_BASE] = UART_PORT;
    PCI_SLOT[PCI_COMMAND] = COMMAND_DECODE_PORTS;
    UART[UART_LINE_CONTROL] = LINE_8N1;
    UART[UART_FIFO_CONTROL] = FIFO_ON_14_BYTES;
}

void sc_uart_put(uint8_t byte)
{
    while (!(UART[UART_LINE_STATUS] & STATUS_CAN_SEND))
        continue;
    UART[UART_DATA] = byte;
}

int sc_uart_poll(void)
{
    return UART[UART_LINE_STATUS] & STATUS_RECEIVED ? UART[UART_DATA] : -1;
}
