/* Calls that ask about the system. Their answers are the same in every run. */
#ifndef SC_GUEST_CALLS_SYSTEM_H
#define SC_GUEST_CALLS_SYSTEM_H

#include "shared/guest_calls/calls.h"

enum {
    SC_GUEST_PID = 1
};

/* Each returns a negated error on failure. */
int32_t sc_linux_uname(const struct sc_calls *calls, uint32_t result);
int32_t sc_linux_prlimit(const struct sc_calls *calls, uint32_t pid, uint32_t resource,
                         uint32_t wanted, uint32_t result);
int32_t sc_linux_sched_getaffinity(const struct sc_calls *calls, uint32_t pid, uint32_t size,
                                   uint32_t result);
int32_t sc_linux_getrandom(const struct sc_calls *calls, uint32_t result, uint32_t size,
                           uint32_t flags);

#endif
