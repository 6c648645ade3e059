/* The three ways to name a place. */
#ifndef SC_CACHE_ADDRESSES_H
#define SC_CACHE_ADDRESSES_H

#include <stdint.h>

/* As the program was linked. Only these are ever in its registers and memory. */
typedef uint32_t sc_guest_address;

/* In bytes from the start of the tcache. */
typedef uint32_t sc_cache_offset;

/* As the device's processor sees it: for code, the tcache's address plus an offset. */
typedef uint32_t sc_device_address;

#endif
