/* Moves bytes to and from the guest, in place or through the device's buffers. */
#ifndef SC_GUEST_CALLS_TRANSFER_H
#define SC_GUEST_CALLS_TRANSFER_H

#include "shared/guest_calls/calls.h"

static inline bool sc_transfer_in(const struct sc_calls *calls, uint32_t address, void *bytes,
                                  uint32_t size)
{
    return calls->memory->read(calls->memory->context, address, bytes, size);
}

static inline bool sc_transfer_out(const struct sc_calls *calls, uint32_t address,
                                   const void *bytes, uint32_t size)
{
    return calls->memory->write(calls->memory->context, address, bytes, size);
}

bool sc_transfer_word(const struct sc_calls *calls, uint32_t address, uint32_t word);
bool sc_transfer_zeros(const struct sc_calls *calls, uint32_t address, uint32_t size);

/* A call that acts as it reads must ask this first, for everything that it will read. */
bool sc_transfer_check(const struct sc_calls *calls, uint32_t address, uint32_t size);

/* Writes a call's result. Returns 0, or -SC_EFAULT, also for a null pointer. */
int32_t sc_transfer_result(const struct sc_calls *calls, uint32_t address, const void *bytes,
                           uint32_t size);

/*
 * Each sets `*path` to the guest's path, which ends in a zero or has a known length, and returns 0
 * or a negated error. A call that holds two paths at once gives them buffers 0 and 1.
 */
int32_t sc_transfer_path(const struct sc_calls *calls, uint32_t address, uint32_t buffer,
                         const char **path);
int32_t sc_transfer_counted_path(const struct sc_calls *calls, uint32_t address, uint32_t length,
                                 uint32_t buffer, const char **path);

/* Each returns the bytes moved, or a negated error if there were none. */
int64_t sc_transfer_from_file(const struct sc_calls *calls, uint32_t handle, uint32_t address,
                              uint32_t size);
int64_t sc_transfer_to_file(const struct sc_calls *calls, uint32_t handle, uint32_t address,
                            uint32_t size);

/* Writes to stdout, even if the guest has closed its handle. */
void sc_transfer_to_console(const struct sc_calls *calls, uint32_t address, uint32_t size);

#endif
