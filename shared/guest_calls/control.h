/* Calls about a handle itself. They return a negated error on failure. */
#ifndef SC_GUEST_CALLS_CONTROL_H
#define SC_GUEST_CALLS_CONTROL_H

#include "shared/guest_calls/calls.h"

int32_t sc_linux_dup3(const struct sc_calls *calls, uint32_t handle, uint32_t copy, uint32_t flags);
int32_t sc_linux_fcntl(const struct sc_calls *calls, uint32_t handle, uint32_t command,
                       uint32_t argument);

/* Nothing is a terminal, every lock is granted, and writes have already reached the device. */
int32_t sc_linux_ioctl(const struct sc_calls *calls, uint32_t handle);
int32_t sc_linux_flock(const struct sc_calls *calls, uint32_t handle, uint32_t operation);
int32_t sc_linux_fsync(const struct sc_calls *calls, uint32_t handle);

#endif
