/* A timer handler is interrupted by a software one, and that by an external one, which calls. */
#include "virt.h"

static volatile uint32_t depth, finished;

static void await_inner(uint32_t bit)
{
    uint32_t enabled = READ_CSR(mie), before = finished;
    WRITE_CSR(mie, bit);
    UNMASK();
    while (finished == before) {
    }
    show("  back with mstatus", READ_CSR(mstatus) & (MSTATUS_MIE | MSTATUS_MPIE));
    MASK();
    WRITE_CSR(mie, enabled);
}

static void serve_uart(void)
{
    uint32_t source = WORD_AT(PLIC_CLAIM);
    UART_ENABLE = 0;
    WORD_AT(PLIC_CLAIM) = source;
    __asm__ volatile("ecall" : : : "memory");
    show("  back with mstatus", READ_CSR(mstatus) & (MSTATUS_MIE | MSTATUS_MPIE));
}

struct frame *on_trap(struct frame *frame)
{
    uint32_t cause = READ_CSR(mcause);
    show("enter", ++depth);
    show("  mcause", cause);
    show("  mstatus", frame->mstatus & (MSTATUS_MIE | MSTATUS_MPIE | MSTATUS_MPP));
    if (cause == CAUSE_TIMER) {
        stop_timer();
        WORD_AT(MSIP) = 1;
        await_inner(SOFTWARE);
    } else if (cause == CAUSE_SOFTWARE) {
        WORD_AT(MSIP) = 0;
        UART_ENABLE = UART_ON_EMPTY;
        await_inner(EXTERNAL);
    } else if (cause == CAUSE_EXTERNAL) {
        serve_uart();
    } else {
        frame->mepc += 4;
    }
    show("leave", depth--);
    finished++;
    return frame;
}

int main(void)
{
    route_uart();
    WRITE_CSR(mie, TIMER);
    UNMASK();
    for (uint32_t round = 1; round <= 2; round++) {
        start_timer(500);
        while (finished < 4 * round) {
        }
        show("handlers", finished);
    }
    return 0;
}
