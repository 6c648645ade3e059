/* Calls that read the clock or sleep. Linux's return a negated error on failure. */
#ifndef SC_GUEST_CALLS_TIME_H
#define SC_GUEST_CALLS_TIME_H

#include "shared/guest_calls/calls.h"

enum {
    SC_SEMIHOSTING_TICKS_PER_SECOND = 1000000
};

enum {
    SC_LINUX_DATE_CLOCK = 0, /* every other clock counts from the start */
    SC_LINUX_STEADY_CLOCK = 1,
    SC_LINUX_SLEEP_UNTIL = 1,
    SC_LINUX_TIME_BYTES = 16,
};

int32_t sc_linux_clock_gettime(const struct sc_calls *calls, uint32_t clock, uint32_t result);
int32_t sc_linux_clock_getres(const struct sc_calls *calls, uint32_t clock, uint32_t result);
int32_t sc_linux_getrusage(const struct sc_calls *calls, uint32_t who, uint32_t result);
int32_t sc_linux_gettimeofday(const struct sc_calls *calls, uint32_t result);
uint32_t sc_linux_times(const struct sc_calls *calls, uint32_t result);
int32_t sc_linux_clock_nanosleep(const struct sc_calls *calls, uint32_t clock, uint32_t flags,
                                 uint32_t request);

/* Hundredths of a second since the start; seconds since 1970; ticks since the start. */
uint32_t sc_semihosting_clock(const struct sc_calls *calls);
uint32_t sc_semihosting_time(const struct sc_calls *calls);
void sc_semihosting_elapsed(const struct sc_calls *calls, uint32_t result);

#endif
