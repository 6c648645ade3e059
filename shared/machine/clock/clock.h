/* A device's virtual time: its cycles at the core's rate, plus its waits and its sleep. */
#ifndef SC_MACHINE_CLOCK_CLOCK_H
#define SC_MACHINE_CLOCK_CLOCK_H

#include <stdbool.h>
#include <stdint.h>

/* 64 bits of picoseconds would last only 213 days. */
typedef unsigned __int128 sc_picoseconds;

#define SC_PS_PER_NS ((sc_picoseconds)1000)
#define SC_PS_PER_US (1000 * SC_PS_PER_NS)
#define SC_PS_PER_SECOND (1000000 * SC_PS_PER_US)
#define SC_CLOCK_NEVER (~(sc_picoseconds)0)

struct sc_clock {
    uint64_t hz;
    uint64_t cycles;         /* of the instructions run */
    uint64_t charged_cycles; /* of the handler, one for each instruction */
    sc_picoseconds waited, slept;
    sc_picoseconds booted; /* the time of the last reboot, from which the guest's clocks count */
};

/* Adds cycles that no emulated instruction spent. */
static inline void sc_clock_charge(struct sc_clock *clock, uint64_t cycles)
{
    clock->charged_cycles += cycles;
}

/* Adds time spent waiting for the link. */
static inline void sc_clock_wait(struct sc_clock *clock, sc_picoseconds time)
{
    clock->waited += time;
}

/* Worked out from the totals, so rounding never adds up. */
sc_picoseconds sc_clock_now(const struct sc_clock *clock);

/* Whether sc_clock_now would give `time` or later. It needs no division. */
static inline bool sc_clock_has_reached(const struct sc_clock *clock, sc_picoseconds time)
{
    sc_picoseconds idle = clock->waited + clock->slept, scaled;
    if (time == SC_CLOCK_NEVER || time <= idle)
        return time <= idle;
    return !__builtin_mul_overflow(time - idle, clock->hz, &scaled) &&
           (clock->cycles + clock->charged_cycles) * SC_PS_PER_SECOND >= scaled;
}

/* The fewest further cycles after which the time is `deadline` or later; at most 2^62. */
uint64_t sc_clock_cycles_until(const struct sc_clock *clock, sc_picoseconds deadline);

/* Sleeps until `deadline`, unless that has passed. */
void sc_clock_sleep_until(struct sc_clock *clock, sc_picoseconds deadline);

#endif
