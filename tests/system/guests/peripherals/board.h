/* Start-up and output for a guest of one file, on virt or, with SIFIVE_E, on that board. */
#ifndef BOARD_H
#define BOARD_H

#include <stdint.h>

#define WORD(address) (*(volatile uint32_t *)(address))
#define BYTE(address) (*(volatile uint8_t *)(address))

#define MSIP 0x02000000
#define PLIC_PRIORITY(source) (0x0c000000 + 4 * (source))
#define PLIC_PENDING 0x0c001000
#define PLIC_ENABLE 0x0c002000
#define PLIC_THRESHOLD 0x0c200000
#define PLIC_CLAIM 0x0c200004

#ifdef SIFIVE_E
#define UART 0x10013000
#define UART_SOURCE 3
#define STACK_TOP "0x80004000"
#else
#define UART 0x10000000
#define UART_SOURCE 10
#define STACK_TOP "0x80100000"
#endif

#define MIP_SOFTWARE 0x8
#define MIP_EXTERNAL 0x800

static inline void put(uint8_t byte)
{
#ifdef SIFIVE_E
    while (WORD(UART) >> 31) {
    }
    WORD(UART) = byte;
#else
    while (!(BYTE(UART + 5) & 0x20)) {
    }
    BYTE(UART) = byte;
#endif
}

static inline void show(const char *name, uint32_t value)
{
    while (*name)
        put(*name++);
    put(' ');
    for (int shift = 28; shift >= 0; shift -= 4)
        put("0123456789abcdef"[value >> shift & 15]);
    put('\n');
}

static inline uint32_t pending_lines(void)
{
    uint32_t lines;
    __asm__ volatile("csrr %0, mip" : "=r"(lines) : : "memory");
    return lines & (MIP_SOFTWARE | MIP_EXTERNAL);
}

static inline void route(uint32_t source, uint32_t priority)
{
    WORD(PLIC_ENABLE + source / 32 * 4) |= 1U << source % 32;
    WORD(PLIC_PRIORITY(source)) = priority;
}

/* Sleeps with interrupts masked until a source can be claimed. */
static inline uint32_t await_source(void)
{
    uint32_t source;
    __asm__ volatile("csrs mie, %0" : : "r"(MIP_EXTERNAL));
    while (!(source = WORD(PLIC_CLAIM)))
        __asm__ volatile("wfi" : : : "memory");
    return source;
}

int main(void);

/* sifive_e has no finisher, so both end through semihosting. */
__asm__(".globl _start\n"
        "_start: li sp, " STACK_TOP " - 16\n"
        "call main\n"
        "li a1, 0x20026\n"
        "sw a1, 0(sp)\n"
        "sw a0, 4(sp)\n"
        "mv a1, sp\n"
        "li a0, 0x20\n"
        ".balign 16\n"
        ".option push\n"
        ".option norvc\n"
        "slli zero, zero, 31\n"
        "ebreak\n"
        "srai zero, zero, 7\n"
        ".option pop\n");

#endif
