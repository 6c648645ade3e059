/* Memory that behaves as NOR flash does. Offsets count from the start of the store. */
#ifndef SC_CACHE_STORE_FLASH_H
#define SC_CACHE_STORE_FLASH_H

#include <stdint.h>

#define SC_FLASH_ERASED_WORD UINT32_MAX

/* Each function is given `context` first, and returns 0, or a negative number if it failed. */
struct sc_nor_flash {
    uint32_t bytes;        /* the last sector may be short */
    uint32_t sector_bytes; /* a power of two */
    void *context;
    /* The offset is a multiple of 4, the count is even, and `bytes` is aligned to 2. */
    int (*read)(void *context, uint32_t offset, void *bytes, uint32_t count);
    /*
     * Can only clear bits. The offset and the count are multiples of 4, and may cross pages;
     * `bytes` is aligned to 2. A word may be programmed once more, to all zeros. NULL if it is
     * read-only.
     */
    int (*program)(void *context, uint32_t offset, const void *bytes, uint32_t count);
    /* Sets every bit of the sector that starts at `offset`. */
    int (*erase)(void *context, uint32_t offset);
};

static inline uint32_t sc_flash_next_sector(const struct sc_nor_flash *flash, uint32_t offset)
{
    return (offset + flash->sector_bytes - 1) & ~(flash->sector_bytes - 1);
}

static inline uint32_t sc_flash_whole_words(uint32_t bytes)
{
    return (bytes + 3) & ~3u;
}

#endif
