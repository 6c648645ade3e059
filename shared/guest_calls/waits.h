/* Calls that wait for an event, in a guest with one thread. They return a negated error. */
#ifndef SC_GUEST_CALLS_WAITS_H
#define SC_GUEST_CALLS_WAITS_H

#include "shared/guest_calls/calls.h"

int32_t sc_linux_ppoll(const struct sc_calls *calls, uint32_t requests, uint32_t count,
                       uint32_t timeout);
int32_t sc_linux_futex(const struct sc_calls *calls, uint32_t address, uint32_t operation,
                       uint32_t expected, uint32_t timeout);

#endif
