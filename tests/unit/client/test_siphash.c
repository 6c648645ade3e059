#include "tests/unit/unit.h"

#include <sodium.h>

#include "client/core/wire/siphash.h"

static void hash(const uint8_t *key, const uint8_t *message, size_t bytes, uint8_t digest[8])
{
    struct sc_siphash state;
    sc_siphash_begin(&state, key);
    for (size_t i = 0; i < bytes; i++)
        sc_siphash_add(&state, message[i]);
    sc_siphash_finish(&state, digest);
}

/* The length enters the hash modulo 256, so go well past that. */
static void test_every_length_agrees_with_libsodium(void **state)
{
    (void)state;
    for (size_t bytes = 0; bytes <= 600; bytes++) {
        const uint8_t seed[randombytes_SEEDBYTES] = {(uint8_t)bytes, (uint8_t)(bytes >> 8)};
        uint8_t key_and_message[16 + 600], ours[8], theirs[8];
        randombytes_buf_deterministic(key_and_message, sizeof key_and_message, seed);
        hash(key_and_message, key_and_message + 16, bytes, ours);
        crypto_shorthash(theirs, key_and_message + 16, bytes, key_and_message);
        assert_memory_equal(ours, theirs, sizeof ours);
    }
}

static void test_a_used_state_starts_afresh(void **state)
{
    (void)state;
    const uint8_t key[16] = {1, 2, 3};
    uint8_t ours[8], theirs[8];
    struct sc_siphash used;
    sc_siphash_begin(&used, key);
    for (int i = 0; i < 13; i++)
        sc_siphash_add(&used, 0xff);
    sc_siphash_begin(&used, key);
    sc_siphash_add(&used, key[0]);
    sc_siphash_finish(&used, ours);
    crypto_shorthash(theirs, key, 1, key);
    assert_memory_equal(ours, theirs, sizeof ours);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_every_length_agrees_with_libsodium),
        cmocka_unit_test(test_a_used_state_starts_afresh),
    };
    return sodium_init() < 0 || cmocka_run_group_tests(tests, NULL, NULL);
}
