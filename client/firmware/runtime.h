/* The two functions of the C library that a compiler calls even in freestanding code. */
#ifndef SC_FIRMWARE_RUNTIME_H
#define SC_FIRMWARE_RUNTIME_H

#include <stddef.h>

void *memcpy(void *to, const void *from, size_t size);
void *memset(void *to, int value, size_t size);

#endif
