#include "client/core/wire/siphash.h"

#include "shared/cache/step_counts.h"

enum {
    WORD_BYTES = 8,
    ROUNDS_PER_WORD = 2,
    FINAL_ROUNDS = 4
};

static uint64_t rotate_left(uint64_t word, uint32_t bits)
{
    return word << bits | word >> (64 - bits);
}

static void mix(uint64_t *v, uint32_t rounds)
{
    while (rounds--) {
        v[0] += v[1];
        v[1] = rotate_left(v[1], 13) ^ v[0];
        v[0] = rotate_left(v[0], 32);
        v[2] += v[3];
        v[3] = rotate_left(v[3], 16) ^ v[2];
        v[0] += v[3];
        v[3] = rotate_left(v[3], 21) ^ v[0];
        v[2] += v[1];
        v[1] = rotate_left(v[1], 17) ^ v[2];
        v[2] = rotate_left(v[2], 32);
    }
}

/* Words are little-endian: after eight of these, the first byte is the lowest. */
static uint64_t shift_in(uint64_t word, uint8_t byte)
{
    return word >> 8 | (uint64_t)byte << 56;
}

void sc_siphash_begin(struct sc_siphash *hash, const uint8_t key[16])
{
    static const uint64_t initial[4] = {0x736f6d6570736575, 0x646f72616e646f6d, 0x6c7967656e657261,
                                        0x7465646279746573};
    for (uint32_t i = 0; i < 4; i++) {
        uint64_t key_half = 0;
        for (uint32_t at = 0; at < WORD_BYTES; at++)
            key_half = shift_in(key_half, key[i % 2 * WORD_BYTES + at]);
        hash->state[i] = initial[i] ^ key_half;
    }
    hash->pending = hash->count = 0;
}

void sc_siphash_add(struct sc_siphash *hash, uint8_t byte)
{
    SC_COUNT_STEPS(HASH_BYTE, 1);
    hash->pending = shift_in(hash->pending, byte);
    if (++hash->count % WORD_BYTES)
        return;
    hash->state[3] ^= hash->pending;
    mix(hash->state, ROUNDS_PER_WORD);
    hash->state[0] ^= hash->pending;
}

void sc_siphash_finish(struct sc_siphash *hash, uint8_t digest[8])
{
    uint8_t length = (uint8_t)hash->count;
    do
        sc_siphash_add(hash, hash->count % WORD_BYTES == WORD_BYTES - 1 ? length : 0);
    while (hash->count % WORD_BYTES);
    hash->state[2] ^= 0xff;
    mix(hash->state, FINAL_ROUNDS);
    uint64_t sum = 0;
    for (uint32_t i = 0; i < 4; i++)
        sum ^= hash->state[i];
    for (uint32_t i = 0; i < WORD_BYTES; i++, sum >>= 8)
        digest[i] = (uint8_t)sum;
}
