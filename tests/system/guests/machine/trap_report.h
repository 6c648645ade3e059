/* For guests that raise exceptions: a handler that records one and resumes where it is told to. */
#ifndef TRAP_REPORT_H
#define TRAP_REPORT_H

#include "virt.h"

static volatile uint32_t last_mcause, last_mepc, last_mtval, last_a0;

/* mscratch holds the address to resume at. */
struct frame *on_trap(struct frame *frame)
{
    last_mcause = READ_CSR(mcause);
    last_mtval = READ_CSR(mtval);
    last_mepc = frame->mepc;
    last_a0 = frame->x[A0];
    frame->x[A0] += 0x100;
    frame->mepc = READ_CSR(mscratch);
    return frame;
}

/* Runs `code` with `operand` in a1, and prints the trap that it raises. a0 shows that what comes
 * before the trap ran once, that the handler's change is kept, and that what follows is skipped. */
#define PROVOKE(title, code, operand)                                                              \
    do {                                                                                           \
        register uint32_t a0_ __asm__("a0") = 0;                                                   \
        register uint32_t a1_ __asm__("a1") = (uint32_t)(operand);                                 \
        uint32_t place_;                                                                           \
        __asm__ volatile("la %1, 2f\n csrw mscratch, %1\n la %1, 1f\n addi a0, a0, 1\n"            \
                         "1: " code "\n addi a0, a0, 2\n"                                          \
                         "2: addi a0, a0, 4"                                                       \
                         : "+r"(a0_), "=&r"(place_)                                                \
                         : "r"(a1_)                                                                \
                         : "ra", "memory");                                                        \
        report(title, place_, a0_);                                                                \
    } while (0)

static void report(const char *title, uint32_t place, uint32_t a0)
{
    show(title, last_mcause);
    if (last_mepc == place)
        print_text("  mepc is the instruction\n");
    else
        show("  mepc", last_mepc);
    /* A breakpoint's mtval may be zero or its address. */
    if (last_mcause != 3)
        show("  mtval", last_mtval);
    show("  a0 in the handler", last_a0);
    show("  a0 afterwards", a0);
    last_mcause = last_mepc = last_mtval = last_a0 = UINT32_MAX;
}

#endif
