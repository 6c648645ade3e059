/* The bytes that messages take, for those who count them without encoding them. */
#ifndef SC_SIZES_H
#define SC_SIZES_H

#include "proto/wire/constants.h"
#include "shared/base/bytes.h"

static inline uint32_t sc_wire_number_bytes(uint32_t key, uint32_t value)
{
    return sc_varint_bytes(key) + sc_varint_bytes(value);
}

/* A field of bytes, of packed numbers or of a message. */
static inline uint32_t sc_wire_sized_bytes(uint32_t key, uint32_t content_bytes)
{
    return sc_wire_number_bytes(key, content_bytes) + content_bytes;
}

/* A field of packed numbers, which is left out if there are none. */
static inline uint32_t sc_wire_packed_bytes(uint32_t key, const uint32_t *numbers, uint32_t count)
{
    uint32_t bytes = 0;
    for (uint32_t i = 0; i < count; i++)
        bytes += sc_varint_bytes(numbers[i]);
    return count ? sc_wire_sized_bytes(key, bytes) : 0;
}

/* A message with its length. */
static inline uint32_t sc_wire_frame_bytes(uint32_t message_bytes)
{
    return sc_varint_bytes(message_bytes) + message_bytes;
}

#endif
