/*
 * The contents of an emulated NOR flash: programming only clears bits, and erasing sets a whole
 * sector's. It takes memory only for what has been programmed.
 */
#ifndef SC_DEVICE_STORE_NOR_H
#define SC_DEVICE_STORE_NOR_H

#include "shared/base/bytes.h"

enum {
    SC_NOR_ERASED = 0xff
};

struct sc_nor_sector {
    sc_bytes start; /* up to the last byte that was programmed */
    uint32_t erases;
    bool is_own; /* else it reads as `shared` does */
};

/* Set the first two fields, and perhaps the third. The last sector may be short. */
struct sc_nor {
    uint32_t bytes, sector_bytes;
    const uint8_t *shared; /* the first contents, which many may use and none changes; or NULL */

    SC_ARRAY(struct sc_nor_sector) sectors; /* up to the last that was changed */
    bool has_changed;
};

/* Whether the range lies within it, as it must for a read or a program. */
static inline bool sc_nor_holds(const struct sc_nor *nor, uint32_t offset, uint32_t count)
{
    return offset <= nor->bytes && count <= nor->bytes - offset;
}

void sc_nor_read(const struct sc_nor *nor, uint32_t offset, uint8_t *bytes, uint32_t count);
void sc_nor_program(struct sc_nor *nor, uint32_t offset, const uint8_t *bytes, uint32_t count);
/* Erases the sector that holds `offset`, and returns how often that has now been done. */
uint32_t sc_nor_erase(struct sc_nor *nor, uint32_t offset);
/* Frees what it has programmed. */
void sc_nor_free(struct sc_nor *nor);

#endif
