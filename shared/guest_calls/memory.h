/* Calls that change the heap and the mappings. */
#ifndef SC_GUEST_CALLS_MEMORY_H
#define SC_GUEST_CALLS_MEMORY_H

#include "shared/guest_calls/calls.h"

/* Returns the end of the heap, which has moved if it could. */
uint32_t sc_linux_brk(const struct sc_calls *calls, uint32_t wanted);

/* Returns the address of an anonymous mapping, or a negated error. */
uint32_t sc_linux_mmap(const struct sc_calls *calls, uint32_t size, uint32_t flags);
void sc_linux_munmap(const struct sc_calls *calls, uint32_t address, uint32_t size);

#endif
