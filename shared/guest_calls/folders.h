/* Calls that make, list and enter folders. They return a negated error on failure. */
#ifndef SC_GUEST_CALLS_FOLDERS_H
#define SC_GUEST_CALLS_FOLDERS_H

#include "shared/guest_calls/calls.h"

int32_t sc_linux_mkdirat(const struct sc_calls *calls, uint32_t folder, uint32_t path);
int32_t sc_linux_getdents(const struct sc_calls *calls, uint32_t handle, uint32_t result,
                          uint32_t size);
int32_t sc_linux_chdir(const struct sc_calls *calls, uint32_t path);
int32_t sc_linux_fchdir(const struct sc_calls *calls, uint32_t handle);
int32_t sc_linux_getcwd(const struct sc_calls *calls, uint32_t result, uint32_t size);

#endif
