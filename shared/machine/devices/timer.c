#include "shared/machine/devices/timer.h"

#define PS_PER_TICK (SC_PS_PER_SECOND / SC_TIMER_HZ)

uint64_t sc_timer_mtime(const struct sc_timer *timer, const struct sc_clock *clock)
{
    return (uint64_t)(sc_clock_now(clock) / PS_PER_TICK) + timer->offset;
}

static uint32_t bit_position(uint32_t address)
{
    return address % SC_TIMER_REGISTER_BYTES * 8;
}

static uint32_t load(void *state, const struct sc_clock *clock, uint32_t address)
{
    const struct sc_timer *timer = state;
    uint64_t value = address >= SC_TIMER_MTIME ? sc_timer_mtime(timer, clock) : timer->compare;
    return (uint32_t)(value >> bit_position(address));
}

static void store(void *state, const struct sc_clock *clock, uint32_t address, uint32_t width,
                  uint32_t value)
{
    struct sc_timer *timer = state;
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

static void attach(struct sc_peripherals *peripherals, const struct sc_peripheral_config *config)
{
    (void)config;
    static const struct sc_port ports[] = {
        {SC_TIMER_MTIMECMP, SC_TIMER_REGISTER_BYTES, .yields_to_memory = true},
        {SC_TIMER_MTIME, SC_TIMER_REGISTER_BYTES, .yields_to_memory = true},
    };
    sc_peripherals_add(peripherals, &sc_timer_kind, sizeof(struct sc_timer), ports,
                       SC_COUNT(ports));
}

const struct sc_peripheral_kind sc_timer_kind = {.attach = attach, .load = load, .store = store};
