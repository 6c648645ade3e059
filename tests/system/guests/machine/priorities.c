/* All three interrupts at once come in the specification's order: external, software, timer. */
#include "virt.h"

static volatile uint32_t taken, causes[3];

struct frame *on_trap(struct frame *frame)
{
    uint32_t cause = READ_CSR(mcause);
    CLEAR_CSR(mie, 1u << (cause & 31));
    causes[taken++] = cause;
    return frame;
}

int main(void)
{
    const uint32_t all = SOFTWARE | TIMER | EXTERNAL;
    route_uart();
    start_timer(0);
    WORD_AT(MSIP) = 1;
    UART_ENABLE = UART_ON_EMPTY;
    while ((pending_interrupts() & all) != all) {
    }
    WRITE_CSR(mie, all);
    UNMASK();
    while (taken < 3) {
    }
    for (int i = 0; i < 3; i++)
        show("cause", causes[i]);
    return 0;
}
