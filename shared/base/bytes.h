/* A growing row of bytes. */
#ifndef SC_BASE_BYTES_H
#define SC_BASE_BYTES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "shared/base/alloc.h"

typedef SC_ARRAY(uint8_t) sc_bytes;

/* Lengthens `bytes` by `count`, and returns the new part. */
uint8_t *sc_bytes_extend(sc_bytes *bytes, size_t count);
void sc_bytes_append(sc_bytes *bytes, const void *source, size_t count);
void sc_bytes_append_varint(sc_bytes *bytes, uint32_t value);

/* Appends `source` as an LZ4 block, and returns true, if that is smaller; else as it is. */
bool sc_bytes_append_packed(sc_bytes *bytes, const uint8_t *source, size_t count);

static inline uint32_t sc_varint_bytes(uint32_t value)
{
    return (uint32_t)(38 - __builtin_clz(value | 1)) / 7;
}

#endif
