#include "virt.h"

enum {
    STATUS_EMPTY = 0x20,
    FINISHER_PASS = 0x5555,
    FINISHER_FAIL = 0x3333,
};

static void print_char(char letter)
{
    while (!(UART_STATUS & STATUS_EMPTY)) {
    }
    UART_DATA = letter;
}

void print_text(const char *text)
{
    while (*text)
        print_char(*text++);
}

void show(const char *name, uint32_t value)
{
    print_text(name);
    print_char(' ');
    for (int shift = 28; shift >= 0; shift -= 4)
        print_char("0123456789abcdef"[value >> shift & 15]);
    print_char('\n');
}

void finish(uint32_t status)
{
    MASK();
    WORD_AT(FINISHER) = status ? status << 16 | FINISHER_FAIL : FINISHER_PASS;
    for (;;) {
    }
}

void start_timer(uint32_t delay)
{
    uint32_t high, low;
    do {
        high = WORD_AT(MTIME + 4);
        low = WORD_AT(MTIME);
    } while (high != WORD_AT(MTIME + 4));
    uint64_t due = ((uint64_t)high << 32 | low) + delay;
    WORD_AT(MTIMECMP) = UINT32_MAX;
    WORD_AT(MTIMECMP + 4) = due >> 32;
    WORD_AT(MTIMECMP) = due;
}

/* Over half an hour ahead. */
void stop_timer(void)
{
    WORD_AT(MTIMECMP + 4) = WORD_AT(MTIME + 4) + 5;
}

void route_uart(void)
{
    WORD_AT(PLIC_PRIORITY + 4 * UART_SOURCE) = 1;
    WORD_AT(PLIC_ENABLE) = 1 << UART_SOURCE;
    WORD_AT(PLIC_THRESHOLD) = 0;
}

/* For guests that set mtvec themselves. */
__attribute__((weak)) struct frame *on_trap(struct frame *frame)
{
    show("stray trap", READ_CSR(mcause));
    show("at", frame->mepc);
    finish(1);
}
