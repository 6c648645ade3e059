/* Waits for five ticks of its own handler, and prints the cause of the last. */
#include <stdint.h>
#include <stdio.h>

#define MTIMECMP ((volatile uint32_t *)0x02004000)
#define MTIME ((volatile uint32_t *)0x0200bff8)

static volatile uint32_t ticks, cause;

__attribute__((interrupt, aligned(4))) static void on_tick(void)
{
    __asm__ volatile("csrr %0, mcause" : "=r"(cause));
    MTIMECMP[0] = MTIME[0] + 10000;
    if (++ticks == 5)
        __asm__ volatile("csrw mie, zero");
}

int main(void)
{
    __asm__ volatile("csrw mtvec, %0; csrw mie, %1; csrsi mstatus, 8" : : "r"(on_tick), "r"(0x80));
    while (ticks < 5)
        continue;
    printf("%x\n", (unsigned)cause);
    return 0;
}
