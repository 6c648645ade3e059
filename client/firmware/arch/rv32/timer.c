/* The machine timer, at the addresses and the rate that it has on both boards. */
#include "client/firmware/cpu.h"

#define MTIMECMP ((volatile uint32_t *)0x02004000)
#define MTIME ((const volatile uint32_t *)0x0200bff8)

enum {
    TIMER_START = 0x02000000,
    TIMER_BYTES = 0x10000,
    TIMER_HZ = 10000000,
    NS_PER_TICK = 1000000000 / TIMER_HZ,
    MIE_MTIE = 0x80,
};

bool sc_timer_overlaps(uint32_t address, uint32_t bytes)
{
    return address - TIMER_START < TIMER_BYTES || TIMER_START - address < bytes;
}

static uint64_t read_mtime(void)
{
    uint32_t high, low;
    do {
        high = MTIME[1];
        low = MTIME[0];
    } while (high != MTIME[1]);
    return (uint64_t)high << 32 | low;
}

/* Divides a byte at a time, as libgcc's 64-bit division is missing from the graph of the stack. */
void sc_timer_read(struct sc_call_time *now)
{
    _Static_assert(TIMER_HZ <= 1 << 24, "a remainder and a byte must fit a word");
    uint64_t ticks = read_mtime(), seconds = 0;
    uint32_t rest = 0;
    for (uint32_t i = 0; i < sizeof ticks; i++, ticks <<= 8) {
        rest = rest << 8 | (uint32_t)(ticks >> 56);
        seconds = seconds << 8 | rest / TIMER_HZ;
        rest %= TIMER_HZ;
    }
    now->seconds = seconds;
    now->nanoseconds = rest * NS_PER_TICK;
}

/* Interrupts are off during a trap, so the timer only ends the wfi. */
void sc_timer_sleep(const struct sc_call_time *time, bool is_deadline)
{
    uint64_t deadline = time->seconds * TIMER_HZ +
                        (time->nanoseconds + NS_PER_TICK - 1) / NS_PER_TICK +
                        (is_deadline ? 0 : read_mtime());
    uint32_t guest_low = MTIMECMP[0], guest_high = MTIMECMP[1], guest_mie;
    MTIMECMP[1] = (uint32_t)(deadline >> 32);
    MTIMECMP[0] = (uint32_t)deadline;
    __asm__ volatile("csrrw %0, mie, %1" : "=r"(guest_mie) : "r"(MIE_MTIE));
    while (read_mtime() < deadline)
        __asm__ volatile("wfi");
    __asm__ volatile("csrw mie, %0" : : "r"(guest_mie));
    MTIMECMP[1] = guest_high;
    MTIMECMP[0] = guest_low;
}
