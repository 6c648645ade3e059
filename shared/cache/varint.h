/* A varint has seven bits to a byte, lowest first. The top bit says that more follow. */
#ifndef SC_CACHE_VARINT_H
#define SC_CACHE_VARINT_H

#include <stdint.h>

enum {
    SC_VARINT_BITS = 7,
    SC_VARINT_MORE = 1 << SC_VARINT_BITS,
    SC_VARINT_ROOM = (32 + SC_VARINT_BITS - 1) / SC_VARINT_BITS,
};

/* Appends one at `end`, and returns the new end. */
uint8_t *sc_put_varint(uint8_t *end, uint32_t value);

#endif
