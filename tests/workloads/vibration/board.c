#include "board.h"

enum {
    SYS_GET_CMDLINE = 0x15,
    SYS_EXIT_EXTENDED = 0x20,
    APPLICATION_EXIT = 0x20026,
};

static void semihost(uint32_t operation, uint32_t *block)
{
    register uint32_t a0 __asm__("a0") = operation;
    register uint32_t *a1 __asm__("a1") = block;
    __asm__ volatile(".balign 16\n.option push\n.option norvc\n"
                     "slli zero, zero, 0x1f\nebreak\nsrai zero, zero, 7\n.option pop"
                     : "+r"(a0)
                     : "r"(a1)
                     : "memory");
}

#ifdef SIFIVE_E
#define UART_DATA REGISTER(0x10013000)
#define UART_CONTROL REGISTER(0x10013008)

void board_start_uart(void)
{
    UART_CONTROL = 1;
}

static bool uart_is_full(void)
{
    return UART_DATA >> 31;
}

static void request_power_off(uint32_t status)
{
    semihost(SYS_EXIT_EXTENDED, (uint32_t[]){APPLICATION_EXIT, status});
}
#else
#define UART_DATA (*(volatile uint8_t *)0x10000000)
#define UART_LINE_CONTROL (*(volatile uint8_t *)0x10000003)
#define UART_LINE_STATUS (*(volatile uint8_t *)0x10000005)
#define FINISHER REGISTER(0x100000)

void board_start_uart(void)
{
    UART_LINE_CONTROL = 3; /* 8 bits, no parity */
}

static bool uart_is_full(void)
{
    return !(UART_LINE_STATUS & 0x20);
}

static void request_power_off(uint32_t status)
{
    FINISHER = status ? status << 16 | 0x3333 : 0x5555;
}
#endif

void board_write(const char *text)
{
    for (; *text; text++) {
        while (uart_is_full()) {
        }
        UART_DATA = *text;
    }
}

void board_command_line(char *line, uint32_t size)
{
    line[0] = '\0';
    semihost(SYS_GET_CMDLINE, (uint32_t[]){(uint32_t)line, size});
}

void board_power_off(uint32_t status)
{
    __asm__ volatile("csrw mie, zero");
    request_power_off(status);
    for (;;)
        __asm__ volatile("wfi");
}
