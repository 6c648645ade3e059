/* Calls that read, write and seek. Linux's return a negated error on failure. */
#ifndef SC_GUEST_CALLS_STREAMS_H
#define SC_GUEST_CALLS_STREAMS_H

#include "shared/guest_calls/calls.h"

int32_t sc_linux_read(const struct sc_calls *calls, uint32_t handle, uint32_t address,
                      uint32_t size);
int32_t sc_linux_write(const struct sc_calls *calls, uint32_t handle, uint32_t address,
                       uint32_t size);
int32_t sc_linux_readv(const struct sc_calls *calls, uint32_t handle, uint32_t vectors,
                       uint32_t count);
int32_t sc_linux_writev(const struct sc_calls *calls, uint32_t handle, uint32_t vectors,
                        uint32_t count);

enum {
    SC_MOVE_WRITES = 1,
    SC_MOVE_VECTORS = 2,
};

/* Makes one of the four calls above on the arguments `a`, and leaves the handle's position. */
int32_t sc_linux_move_at(const struct sc_calls *calls, const uint32_t *a, int64_t position,
                         uint32_t how);

/* Linux's llseek or newlib's lseek, which have one number. */
int32_t sc_linux_seek(const struct sc_calls *calls, const uint32_t *a, uint32_t sp);

void sc_semihosting_write0(const struct sc_calls *calls, uint32_t address);
uint8_t sc_semihosting_readc(const struct sc_calls *calls);

#endif
