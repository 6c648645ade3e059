/* Calls that change the heap and the mappings. */
#ifndef SC_GUEST_CALLS_MEMORY_H
#define SC_GUEST_CALLS_MEMORY_H

#include "shared/guest_calls/calls.h"

/* Returns the end of the heap, which has moved if it could. */
uint32_t sc_linux_brk(const struct sc_calls *calls, uint32_t wanted);

/* Each takes the call's arguments, and returns the mapping's address or a negated error. */
uint32_t sc_linux_mmap(const struct sc_calls *calls, const uint32_t *a);
uint32_t sc_linux_mremap(const struct sc_calls *calls, const uint32_t *a);

/* Each returns 0 or a negated error. */
int32_t sc_linux_munmap(const struct sc_calls *calls, uint32_t address, uint32_t size);
int32_t sc_linux_madvise(const struct sc_calls *calls, uint32_t address, uint32_t size,
                         uint32_t advice);
/* mprotect and msync, which have nothing to do. */
int32_t sc_linux_check_pages(uint32_t address);

#endif
