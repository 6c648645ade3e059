/* Calls that describe a file. They return a negated error on failure. */
#ifndef SC_GUEST_CALLS_STATUS_H
#define SC_GUEST_CALLS_STATUS_H

#include "shared/guest_calls/calls.h"

int32_t sc_linux_fstat(const struct sc_calls *calls, uint32_t handle, uint32_t result);
int32_t sc_linux_fstatat(const struct sc_calls *calls, uint32_t folder, uint32_t path,
                         uint32_t result, uint32_t flags);
int32_t sc_linux_statx(const struct sc_calls *calls, uint32_t folder, uint32_t path, uint32_t flags,
                       uint32_t result);
int32_t sc_linux_faccessat(const struct sc_calls *calls, uint32_t folder, uint32_t path,
                           uint32_t rights, uint32_t flags);
int32_t sc_linux_readlinkat(const struct sc_calls *calls, uint32_t folder, uint32_t path,
                            uint32_t result, uint32_t size);

#endif
