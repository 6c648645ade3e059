#include "shared/machine/clock/clock.h"

sc_picoseconds sc_clock_now(const struct sc_clock *clock)
{
    uint64_t cycles = clock->cycles + clock->charged_cycles;
    return cycles * SC_PS_PER_SECOND / clock->hz + clock->waited + clock->slept;
}

uint64_t sc_clock_cycles_until(const struct sc_clock *clock, sc_picoseconds deadline)
{
    const uint64_t most = 1ULL << 62;
    sc_picoseconds idle = clock->waited + clock->slept;
    if (deadline <= idle)
        return 0;
    unsigned __int128 scaled;
    if (__builtin_mul_overflow(deadline - idle, clock->hz, &scaled))
        return most;
    unsigned __int128 needed = (scaled - 1) / SC_PS_PER_SECOND + 1;
    uint64_t spent = clock->cycles + clock->charged_cycles;
    if (needed <= spent)
        return 0;
    return needed - spent < most ? (uint64_t)(needed - spent) : most;
}

void sc_clock_sleep_until(struct sc_clock *clock, sc_picoseconds deadline)
{
    sc_picoseconds now = sc_clock_now(clock);
    if (deadline > now)
        clock->slept += deadline - now;
}
