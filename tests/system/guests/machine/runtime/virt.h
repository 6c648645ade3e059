/* The runtime of guests with their own handlers. They print on virt's UART, and main's result goes
 * to its finisher. Nothing that they print may depend on timing. */
#ifndef VIRT_H
#define VIRT_H

#define FINISHER 0x100000
#define MSIP 0x2000000
#define MTIMECMP 0x2004000
#define MTIME 0x200bff8
#define MTIME_HZ 10000000
#define PLIC_PRIORITY 0xc000000
#define PLIC_ENABLE 0xc002000
#define PLIC_THRESHOLD 0xc200000
#define PLIC_CLAIM 0xc200004
#define UART 0x10000000
#define UART_SOURCE 10

#define MSTATUS_MIE 0x8
#define MSTATUS_MPIE 0x80
#define MSTATUS_MPP 0x1800

/* Bits of mie and mip. */
#define SOFTWARE 0x8
#define TIMER 0x80
#define EXTERNAL 0x800

#ifndef __ASSEMBLER__
#include <stdint.h>

#define WORD_AT(address) (*(volatile uint32_t *)(address))
#define UART_DATA (*(volatile uint8_t *)UART)
#define UART_ENABLE (*(volatile uint8_t *)(UART + 1))
#define UART_REASON (*(volatile uint8_t *)(UART + 2))
#define UART_STATUS (*(volatile uint8_t *)(UART + 5))
#define UART_ON_EMPTY 2

#define CAUSE_SOFTWARE 0x80000003
#define CAUSE_TIMER 0x80000007
#define CAUSE_EXTERNAL 0x8000000b

#define READ_CSR(name)                                                                             \
    ({                                                                                             \
        uint32_t value_;                                                                           \
        __asm__ volatile("csrr %0, " #name : "=r"(value_) : : "memory");                           \
        value_;                                                                                    \
    })

static inline uint32_t pending_interrupts(void)
{
    return READ_CSR(mip);
}

#define WRITE_CSR(name, value) __asm__ volatile("csrw " #name ", %0" : : "rK"(value) : "memory")
#define SET_CSR(name, bits) __asm__ volatile("csrs " #name ", %0" : : "rK"(bits) : "memory")
#define CLEAR_CSR(name, bits) __asm__ volatile("csrc " #name ", %0" : : "rK"(bits) : "memory")
#define MASK() CLEAR_CSR(mstatus, MSTATUS_MIE)
#define UNMASK() SET_CSR(mstatus, MSTATUS_MIE)
#define WFI() __asm__ volatile("wfi" : : : "memory")

/* The trapped code's state, on its stack. x[0] and x[2] are not used. */
struct frame {
    uint32_t x[32], mepc, mstatus, padding[2];
};
enum {
    A0 = 10
};

/* mtvec starts as trap_entry, which calls the guest's on_trap and resumes the frame it returns. */
void trap_entry(void);
struct frame *on_trap(struct frame *frame);

void print_text(const char *text);
/* Prints a line of the name and the value. */
void show(const char *name, uint32_t value);
_Noreturn void finish(uint32_t status);

/* Makes the timer fall due that many counts of mtime from now. */
void start_timer(uint32_t delay);
void stop_timer(void);
/* Lets the UART's interrupt through the PLIC. */
void route_uart(void);
#endif

#endif
