#include "shared/base/bytes.h"

#include <lz4.h>
#include <lz4hc.h>
#include <string.h>

enum {
    LZ4_SHORTEST_GAIN_BYTES = 16,
    LZ4_THOROUGH_BYTES = 256
};

uint8_t *sc_bytes_extend(sc_bytes *bytes, size_t count)
{
    bytes->items = sc_grow(bytes->items, &bytes->capacity, bytes->count + count, 1);
    bytes->count += count;
    return bytes->items + bytes->count - count;
}

void sc_bytes_append(sc_bytes *bytes, const void *source, size_t count)
{
    if (count)
        memcpy(sc_bytes_extend(bytes, count), source, count);
}

void sc_bytes_append_varint(sc_bytes *bytes, uint32_t value)
{
    for (; value >= 0x80; value >>= 7)
        SC_PUSH(*bytes, (uint8_t)(value | 0x80));
    SC_PUSH(*bytes, (uint8_t)value);
}

static size_t pack(const uint8_t *source, size_t count, uint8_t *packed, size_t room)
{
    const char *from = (const char *)source;
    /* The thorough packer clears 256 KB of state first, which only a long input repays. */
    if (count < LZ4_THOROUGH_BYTES)
        return (size_t)LZ4_compress_default(from, (char *)packed, (int)count, (int)room);
    return (size_t)LZ4_compress_HC(from, (char *)packed, (int)count, (int)room,
                                   LZ4HC_CLEVEL_DEFAULT);
}

bool sc_bytes_append_packed(sc_bytes *bytes, const uint8_t *source, size_t count)
{
    if (count == 0)
        return false;
    uint8_t *room = sc_bytes_extend(bytes, count);
    size_t packed = count < LZ4_SHORTEST_GAIN_BYTES ? 0 : pack(source, count, room, count - 1);
    if (packed)
        bytes->count -= count - packed;
    else
        memcpy(room, source, count);
    return packed;
}
