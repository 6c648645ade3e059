/* Calls that tell the guest how it was started, or end it. */
#ifndef SC_GUEST_CALLS_PROCESS_H
#define SC_GUEST_CALLS_PROCESS_H

#include "shared/guest_calls/calls.h"

void sc_linux_exit(const struct sc_calls *calls, uint32_t status);

/* abort() ends here, and gets the status that a shell would show. */
void sc_linux_kill(const struct sc_calls *calls, uint32_t signal);

/* The status counts only if the reason is a normal exit. */
void sc_semihosting_exit(const struct sc_calls *calls, uint32_t reason, uint32_t status);

/* `block` is a copy of the guest's at `argument`. The first returns 0 or -SC_E2BIG. */
int32_t sc_semihosting_get_cmdline(const struct sc_calls *calls, uint32_t argument,
                                   const uint32_t *block);
void sc_semihosting_heapinfo(const struct sc_calls *calls, uint32_t argument,
                             const uint32_t *block);

#endif
