#include "client/core/wire/siphash.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the state is also read as bytes");

/* A quarter of a round. With 32-bit halves, a rotation by under 32 bits needs no libgcc. */
static void add_rotate_xor(uint64_t *pair, uint32_t bits)
{
    uint32_t low = (uint32_t)pair[1];
    uint32_t high = (uint32_t)(pair[1] >> 32);
    pair[0] += pair[1];
    pair[1] = pair[0] ^ ((uint64_t)(high << bits | low >> (32 - bits)) << 32 |
                         (low << bits | high >> (32 - bits)));
}

/* The two halves of a round are alike if words 0 and 2 change places after each. */
static void mix(uint64_t *state, uint32_t half_rounds)
{
    while (half_rounds--) {
        uint32_t second_half = ~half_rounds & 1;
        add_rotate_xor(state, 13 + 4 * second_half);
        add_rotate_xor(state + 2, 16 + 5 * second_half);
        uint64_t first = state[0];
        state[0] = state[2];
        state[2] = first << 32 | first >> 32;
    }
}

void sc_siphash_begin(struct sc_siphash *hash, const uint8_t key[16])
{
    static const uint64_t initial[4] = {0x736f6d6570736575, 0x646f72616e646f6d, 0x6c7967656e657261,
                                        0x7465646279746573};
    for (uint32_t i = 0; i < sizeof initial; i++)
        ((uint8_t *)hash->state)[i] = ((const uint8_t *)initial)[i] ^ key[i % 16];
    hash->count = 0;
}

void sc_siphash_add(struct sc_siphash *hash, uint8_t byte)
{
    ((uint8_t *)&hash->pending)[hash->count++ % 8] = byte;
    if (hash->count % 8)
        return;
    hash->state[3] ^= hash->pending;
    mix(hash->state, 2 * 2);
    hash->state[0] ^= hash->pending;
}

void sc_siphash_finish(struct sc_siphash *hash, uint8_t digest[8])
{
    uint8_t length = (uint8_t)hash->count;
    while (hash->count % 8 != 7)
        sc_siphash_add(hash, 0);
    sc_siphash_add(hash, length);
    hash->state[2] ^= 0xff;
    mix(hash->state, 2 * 4);
    const uint8_t *column = (const uint8_t *)hash->state;
    for (uint32_t i = 0; i < 8; i++, column++)
        digest[i] = column[0] ^ column[8] ^ column[16] ^ column[24];
}
