/* Calls that open, resize, remove and rename files. They return a negated error on failure. */
#ifndef SC_GUEST_CALLS_FILES_H
#define SC_GUEST_CALLS_FILES_H

#include "shared/guest_calls/calls.h"

/* Flags of open, fcntl and dup3. */
enum {
    SC_LINUX_APPEND = 0x400,
    SC_LINUX_CLOSE_ON_EXEC = 0x80000,
};

int32_t sc_linux_openat(const struct sc_calls *calls, uint32_t folder, uint32_t path,
                        uint32_t flags);
int32_t sc_newlib_open(const struct sc_calls *calls, uint32_t path, uint32_t flags);

int32_t sc_linux_ftruncate(const struct sc_calls *calls, uint32_t handle, int64_t size);
int32_t sc_linux_truncate(const struct sc_calls *calls, uint32_t path, int64_t size);

int32_t sc_linux_unlinkat(const struct sc_calls *calls, uint32_t folder, uint32_t path,
                          uint32_t flags);
/* Takes the old folder and path, then the new ones. */
int32_t sc_linux_renameat(const struct sc_calls *calls, const uint32_t *a, uint32_t flags);

/* Semihosting's take their block of arguments. */
int32_t sc_semihosting_open(const struct sc_calls *calls, const uint32_t *block);
int32_t sc_semihosting_remove(const struct sc_calls *calls, const uint32_t *block);
int32_t sc_semihosting_rename(const struct sc_calls *calls, const uint32_t *block);
int32_t sc_semihosting_tmpnam(const struct sc_calls *calls, const uint32_t *block);

#endif
