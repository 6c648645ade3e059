#include "shared/machine/devices/timer.h"

#define PS_PER_TICK (SC_PS_PER_SECOND / SC_TIMER_HZ)

enum {
    MSIP = 0,
    MTIMECMP = SC_TIMER_MTIMECMP - SC_TIMER_MSIP,
    MTIME = SC_TIMER_MTIME - SC_TIMER_MSIP,
};

static uint64_t ticks_since_start(const struct sc_clock *clock)
{
    sc_picoseconds now = sc_clock_now(clock) - clock->booted;
    /* For the first 213 days, a multiplication does it. */
    return now >> 64 ? (uint64_t)(now / PS_PER_TICK) : (uint64_t)now / (uint64_t)PS_PER_TICK;
}

uint64_t sc_timer_mtime(const struct sc_timer *timer, const struct sc_clock *clock)
{
    return ticks_since_start(clock) + (timer ? timer->offset : 0);
}

static sc_picoseconds find_deadline(const struct sc_timer *timer, const struct sc_clock *clock)
{
    /* Unless mtime has been written, the answer is the same from any moment. */
    uint64_t ticks = timer->offset ? ticks_since_start(clock) : 0, mtime = ticks + timer->offset;
    if (mtime >= timer->compare)
        return 0;
    uint64_t remaining = timer->compare - mtime;
    return remaining >> 62 ? SC_CLOCK_NEVER
                           : clock->booted + ((sc_picoseconds)ticks + remaining) * PS_PER_TICK;
}

static uint32_t bit_position(uint32_t offset)
{
    return offset % SC_TIMER_REGISTER_BYTES * 8;
}

static uint32_t load(struct sc_peripheral *self, uint32_t offset)
{
    const struct sc_timer *timer = sc_peripheral_state(self);
    uint64_t value = offset >= MTIME      ? sc_timer_mtime(timer, self->board->clock)
                     : offset >= MTIMECMP ? timer->compare
                                          : timer->has_software_interrupt;
    return (uint32_t)(value >> bit_position(offset));
}

static void store(struct sc_peripheral *self, uint32_t offset, uint32_t width, uint32_t value)
{
    struct sc_timer *timer = sc_peripheral_state(self);
    const struct sc_clock *clock = self->board->clock;
    uint64_t mask = ((1ULL << 8 * width) - 1) << bit_position(offset);
    uint64_t bits = (uint64_t)value << bit_position(offset);
    if (offset >= MTIME)
        timer->offset += bits - (sc_timer_mtime(timer, clock) & mask);
    else if (offset >= MTIMECMP)
        timer->compare = (timer->compare & ~mask) | bits;
    else if (offset == MSIP)
        timer->has_software_interrupt = value & 1;
    timer->deadline = find_deadline(timer, clock);
}

static void reset(struct sc_peripheral *self)
{
    self->board->timer = sc_peripheral_state(self);
}

static const struct sc_port ports[] = {
    {MTIMECMP, SC_TIMER_REGISTER_BYTES, .yields_to_memory = true},
    {MTIME, SC_TIMER_REGISTER_BYTES, .yields_to_memory = true},
    {MSIP, 4, .yields_to_memory = true},
};

const struct sc_peripheral_kind sc_timer_kind = {
    sizeof(struct sc_timer), ports, SC_COUNT(ports), .reset = reset, .load = load, .store = store};
