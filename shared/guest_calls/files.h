/* Calls that open, describe, remove and rename files. They return a negated error on failure. */
#ifndef SC_GUEST_CALLS_FILES_H
#define SC_GUEST_CALLS_FILES_H

#include "shared/guest_calls/calls.h"

/* AT_FDCWD. No folder can be opened, so it is the only one that a call may name. */
#define SC_LINUX_CURRENT_FOLDER ((uint32_t)-100)

int32_t sc_linux_openat(const struct sc_calls *calls, uint32_t folder, uint32_t path,
                        uint32_t flags);
int32_t sc_newlib_open(const struct sc_calls *calls, uint32_t path, uint32_t flags);

int32_t sc_linux_fstat(const struct sc_calls *calls, uint32_t handle, uint32_t result);
/* With no `result`, it only checks that the file can be opened. */
int32_t sc_linux_fstatat(const struct sc_calls *calls, uint32_t folder, uint32_t path,
                         uint32_t result);

int32_t sc_linux_unlinkat(const struct sc_calls *calls, uint32_t folder, uint32_t path);
/* Takes the old folder and path, then the new ones. */
int32_t sc_linux_renameat(const struct sc_calls *calls, const uint32_t *a);

/* Semihosting's take their block of arguments. */
int32_t sc_semihosting_open(const struct sc_calls *calls, const uint32_t *block);
int32_t sc_semihosting_remove(const struct sc_calls *calls, const uint32_t *block);
int32_t sc_semihosting_rename(const struct sc_calls *calls, const uint32_t *block);
int32_t sc_semihosting_tmpnam(const struct sc_calls *calls, const uint32_t *block);

#endif
