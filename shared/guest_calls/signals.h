/* Signals, which a guest can only send to itself. Calls return a negated error on failure. */
#ifndef SC_GUEST_CALLS_SIGNALS_H
#define SC_GUEST_CALLS_SIGNALS_H

#include "shared/guest_calls/calls.h"

/* Each takes the call's four arguments. */
int32_t sc_linux_sigaction(const struct sc_calls *calls, const uint32_t *a);
int32_t sc_linux_sigprocmask(const struct sc_calls *calls, const uint32_t *a);

int32_t sc_linux_sigaltstack(const struct sc_calls *calls, uint32_t old);

/* kill, tkill and tgkill */
int32_t sc_linux_send_signal(const struct sc_calls *calls, bool is_to_self, uint32_t signal);

#endif
