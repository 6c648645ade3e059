#include "shared/cache/format.h"

/* Not inline: on a board each copy would cost flash. */
uint32_t sc_load32(const uint8_t *at)
{
    return sc_load16(at) | sc_load16(at + 2) << 16;
}

void sc_store32(uint8_t *at, uint32_t value)
{
    sc_store16(at, value);
    sc_store16(at + 2, value >> 16);
}
