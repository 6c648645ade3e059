#include "tests/unit/unit.h"

#include "client/core/code/linker.h"
#include "client/core/code/unlinker.h"
#include "shared/cache/arch/rv32/exits.h"

enum {
    CACHE_ADDRESS = 0x20000000,
    LOOKUP_BYTES = 16,
    JUMP_LOOKUP = 8,
    SLOTS = 4,
    PARTITION_BYTES = SC_HEADER_BYTES + SC_EXIT_BYTES,
    A = 0x1000,
    B = 0x2002,
    C = 0x3004
};

static _Alignas(4) uint8_t memory[SC_CACHE_MAX_BYTES];
static const struct sc_config config = {memory, CACHE_ADDRESS, .cache_bytes = sizeof memory};
static struct sc_core core;

/* The first sub-buffer holds two partitions. The uncached slot is as far away as can be. */
static int set_up(void **state)
{
    (void)state;
    sc_core_init(&core, &config);
    core.table.start = LOOKUP_BYTES;
    core.jump_lookup = JUMP_LOOKUP;
    sc_lookup_table_set_pairs(&core.table, SLOTS);
    sc_lookup_table_clear(&core.table, memory, &core.stream);
    sc_tcache_reset(&core.tcache, LOOKUP_BYTES + SLOTS * SC_SLOT_BYTES);
    const uint32_t sizes[] = {PARTITION_BYTES, 2 * PARTITION_BYTES, 0xfabce, 0, PARTITION_BYTES};
    for (uint32_t buffer = 0; buffer < SC_BUFFERS; buffer++)
        assert_int_equal(sc_tcache_resize(&core.tcache, buffer, sizes[buffer]), 0);
    return 0;
}

/* Places a partition of one word, and returns that word's offset. */
static uint32_t load(uint32_t buffer, uint32_t guest_address, uint32_t word)
{
    int32_t partition = sc_tcache_place(&core.tcache, buffer, guest_address, PARTITION_BYTES);
    assert_true(partition >= 0);
    sc_store32(memory + partition + SC_HEADER_BYTES, word);
    return (uint32_t)partition + SC_HEADER_BYTES;
}

static void take_and_link(uint32_t site, uint32_t ra, uint32_t tp)
{
    assert_int_equal(sc_linker_take_exit(&core, site, ra, tp), SC_LINKER_WANTS_CODE);
    assert_true(sc_linker_link(&core));
}

static uint32_t slot_word(uint32_t guest_address, uint32_t word)
{
    return sc_load32(memory + LOOKUP_BYTES + guest_address / 2 % SLOTS * SC_SLOT_BYTES + 4 * word);
}

static void links_an_exit_and_restores_it_on_eviction(void **state)
{
    (void)state;
    uint32_t site = load(SC_BUFFER_PINNED, A, sc_exit_make(B - A));
    uint32_t target = load(SC_BUFFER_FIRST, B, 0);
    take_and_link(site, 0, 0);
    assert_int_equal(core.resume, target);
    assert_int_equal(sc_load32(memory + site), 0x00a0006f); /* j .+10 */

    load(SC_BUFFER_FIRST, C, 0);
    assert_int_equal(sc_load32(memory + site), 0x00a0006f);
    load(SC_BUFFER_FIRST, C + 4, 0);
    assert_int_equal(sc_load32(memory + site), sc_exit_make(B - A));
}

static void links_across_the_whole_cache_both_ways(void **state)
{
    (void)state;
    uint32_t low = load(SC_BUFFER_PINNED, A, sc_exit_make(B - A));
    uint32_t high = load(SC_BUFFER_UNCACHED, B, sc_exit_make((uint32_t)(A - B)));
    take_and_link(low, 0, 0);
    take_and_link(high, 0, 0);
    assert_int_equal(sc_load32(memory + low), 0x3edfa06f);  /* j .+0xfabec */
    assert_int_equal(sc_load32(memory + high), 0xc140506f); /* j .-0xfabec */
    load(SC_BUFFER_PINNED, C, 0);
    assert_int_equal(sc_load32(memory + high), sc_exit_make((uint32_t)(A - B)));
}

static void a_site_evicted_by_its_own_miss_is_not_patched(void **state)
{
    (void)state;
    uint32_t site = load(SC_BUFFER_UNCACHED, A, sc_exit_make(B - A));
    assert_int_equal(sc_linker_take_exit(&core, site, 0, 0), SC_LINKER_WANTS_CODE);
    assert_int_equal(core.wanted, B);
    assert_false(sc_linker_link(&core));
    assert_int_equal(load(SC_BUFFER_UNCACHED, B, 0x00000013), site);
    assert_true(sc_linker_link(&core));
    assert_int_equal(sc_load32(memory + site), 0x00000013);
}

static void a_return_fills_a_slot_until_its_target_goes(void **state)
{
    (void)state;
    uint32_t site = load(SC_BUFFER_PINNED, A, SC_EXIT_TO_RA);
    uint32_t target = load(SC_BUFFER_UNCACHED, B, 0);
    take_and_link(site, B + 1, C);
    assert_int_equal(sc_load32(memory + site), 0xfcbff06f); /* j .-54, the cache's start */
    assert_int_equal(slot_word(B, 0), B);
    assert_int_equal(slot_word(B, 1), CACHE_ADDRESS + target);
    load(SC_BUFFER_UNCACHED, C, 0);
    assert_int_not_equal(slot_word(B, 0) / 2 % SLOTS, B / 2 % SLOTS);
}

static void the_lookups_own_exit_is_never_patched(void **state)
{
    (void)state;
    uint32_t target = load(SC_BUFFER_FIRST, C, 0);
    sc_store32(memory + 12, SC_EXIT_TO_TP);
    take_and_link(12, B, C);
    assert_int_equal(core.resume, target);
    assert_int_equal(sc_load32(memory + 12), SC_EXIT_TO_TP);
}

static void other_words_are_left_to_the_board(void **state)
{
    (void)state;
    uint32_t site = load(SC_BUFFER_FIRST, A, sc_service_make(SC_SERVICE_ECALL));
    assert_int_equal(sc_linker_take_exit(&core, site, 0, 0), SC_ERR_NOT_EXIT);
    assert_int_equal(sc_linker_take_exit(&core, UINT32_MAX - 1, 0, 0), SC_ERR_NOT_EXIT);
}

static void detaching_undoes_links_in_both_directions(void **state)
{
    (void)state;
    const uint32_t exits[] = {sc_exit_make(C - B), SC_EXIT_TO_RA, SC_EXIT_TO_TP};
    load(SC_BUFFER_UNCACHED, C, 0);
    uint32_t caller = load(SC_BUFFER_PINNED, A, sc_exit_make(B - A));
    uint32_t moving = load(SC_BUFFER_FIRST, B, 0);
    for (size_t i = 0; i < sizeof exits / sizeof *exits; i++) {
        sc_store32(memory + moving, exits[i]);
        take_and_link(caller, 0, 0);
        take_and_link(moving, B, B);
        assert_int_not_equal(sc_load32(memory + moving), exits[i]);

        sc_unlinker_detach(&core.tcache, moving - SC_HEADER_BYTES, moving + SC_EXIT_BYTES);
        assert_int_equal(sc_load32(memory + moving), exits[i]);
        assert_int_equal(sc_load32(memory + caller), sc_exit_make(B - A));
        assert_int_not_equal(slot_word(B, 0), B);
        assert_int_not_equal(core.site, moving);
    }
}

static void an_exit_that_runs_into_the_next_header_is_none(void **state)
{
    (void)state;
    uint32_t site = load(SC_BUFFER_FIRST, A, (uint32_t)SC_EXIT_OPCODE << 16);
    load(SC_BUFFER_FIRST, B, 0);
    assert_int_equal(sc_linker_take_exit(&core, site + 2, 0, 0), SC_ERR_NOT_EXIT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(an_exit_that_runs_into_the_next_header_is_none, set_up),
        cmocka_unit_test_setup(detaching_undoes_links_in_both_directions, set_up),
        cmocka_unit_test_setup(links_an_exit_and_restores_it_on_eviction, set_up),
        cmocka_unit_test_setup(links_across_the_whole_cache_both_ways, set_up),
        cmocka_unit_test_setup(a_site_evicted_by_its_own_miss_is_not_patched, set_up),
        cmocka_unit_test_setup(a_return_fills_a_slot_until_its_target_goes, set_up),
        cmocka_unit_test_setup(the_lookups_own_exit_is_never_patched, set_up),
        cmocka_unit_test_setup(other_words_are_left_to_the_board, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
