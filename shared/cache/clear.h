/* Zeroing, for boards that have no libc. */
#ifndef SC_CACHE_CLEAR_H
#define SC_CACHE_CLEAR_H

#include <stdint.h>

/* Clears whole, aligned words. Volatile, or some compilers make the loop a call to memset. */
static inline void sc_clear_words(void *start, uint32_t bytes)
{
    typedef uint32_t __attribute__((may_alias)) any_word;
    volatile any_word *words = start;
    for (uint32_t i = 0; i < bytes / sizeof *words; i++)
        words[i] = 0;
}

#endif
