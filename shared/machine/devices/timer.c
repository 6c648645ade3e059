#include "shared/machine/devices/timer.h"

#define PS_PER_TICK (SC_PS_PER_SECOND / SC_TIMER_HZ)

bool sc_timer_contains(uint32_t address, uint32_t width)
{
    uint32_t last = SC_TIMER_REGISTER_BYTES - width;
    return address - SC_TIMER_MTIMECMP <= last || address - SC_TIMER_MTIME <= last;
}

uint64_t sc_timer_mtime(const struct sc_timer *timer, const struct sc_clock *clock)
{
    return (uint64_t)(sc_clock_now(clock) / PS_PER_TICK) + timer->offset;
}

static uint32_t bit_position(uint32_t address)
{
    return address % SC_TIMER_REGISTER_BYTES * 8;
}

uint32_t sc_timer_load(const struct sc_timer *timer, const struct sc_clock *clock, uint32_t address)
{
    uint64_t value = address >= SC_TIMER_MTIME ? sc_timer_mtime(timer, clock) : timer->compare;
    return (uint32_t)(value >> bit_position(address));
}

void sc_timer_store(struct sc_timer *timer, const struct sc_clock *clock, uint32_t address,
                    uint32_t width, uint32_t value)
{
    uint64_t mask = ((1ULL << 8 * width) - 1) << bit_position(address);
    uint64_t bits = (uint64_t)value << bit_position(address) & mask;
    if (address >= SC_TIMER_MTIME)
        timer->offset += bits - (sc_timer_mtime(timer, clock) & mask);
    else
        timer->compare = (timer->compare & ~mask) | bits;
}

sc_picoseconds sc_timer_deadline(const struct sc_timer *timer, const struct sc_clock *clock)
{
    sc_picoseconds ticks = sc_clock_now(clock) / PS_PER_TICK;
    uint64_t mtime = (uint64_t)ticks + timer->offset;
    if (mtime >= timer->compare)
        return 0;
    uint64_t remaining = timer->compare - mtime;
    return remaining >> 62 ? SC_CLOCK_NEVER : (ticks + remaining) * PS_PER_TICK;
}
