/* The check that finds damage in a store. It is no defence against someone who can write there. */
#ifndef SC_CACHE_STORE_CHECK_H
#define SC_CACHE_STORE_CHECK_H

#include <stdint.h>

enum {
    SC_CHECK_START = 0x5c57013e
};

/* Goes on from `check` over an even number of bytes at an even address. */
uint32_t sc_store_check(uint32_t check, const void *bytes, uint32_t count);

#endif
