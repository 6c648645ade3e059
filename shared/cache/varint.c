#include "shared/cache/varint.h"

uint8_t *sc_put_varint(uint8_t *end, uint32_t value)
{
    for (; value >= SC_VARINT_MORE; value >>= SC_VARINT_BITS)
        *end++ = (uint8_t)(value | SC_VARINT_MORE);
    *end++ = (uint8_t)value;
    return end;
}
