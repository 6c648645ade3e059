#include "tests/unit/unit.h"

#include "client/core/tables/lookup_table.h"

enum {
    SLOTS = 4,
    WAYS = 2,
    SAME_SLOT = SLOTS * SC_TABLE_KEY_BYTES,
    A = 0x1004,
    B = A + SAME_SLOT,
    C = B + SAME_SLOT
};

static _Alignas(4) uint8_t memory[WAYS * SLOTS * SC_SLOT_BYTES];
static struct sc_lookup_table table;
static struct sc_stream stream;

static int set_up(void **state)
{
    (void)state;
    sc_lookup_table_set_ways(&table, SLOTS, WAYS);
    sc_lookup_table_clear(&table, memory, &stream);
    return 0;
}

/* As a routine does; -1 if it would trap. */
static int64_t look_up(sc_guest_address key)
{
    const uint8_t *slot = memory + sc_table_slot(SLOTS, key) * SC_TABLE_KEY_BYTES;
    for (uint32_t way = 0; way < WAYS; way++) {
        if (sc_load32(slot + sc_table_keys_at(SLOTS, way)) == key)
            return sc_load32(slot + sc_table_targets_at(SLOTS, way));
    }
    return -1;
}

static void no_address_matches_an_empty_slot(void **state)
{
    (void)state;
    for (uint32_t key = 0; key < 4 * SAME_SLOT; key++) {
        assert_int_equal(look_up(key), -1);
        assert_int_equal(look_up(~key), -1);
    }
}

static void the_oldest_of_a_set_drops_out(void **state)
{
    (void)state;
    sc_lookup_table_add(&table, memory, A, 100);
    sc_lookup_table_add(&table, memory, B, 200);
    assert_int_equal(look_up(A), 100);
    sc_lookup_table_add(&table, memory, C, 300);
    assert_int_equal(look_up(A), -1);
    assert_int_equal(look_up(B), 200);
    assert_int_equal(look_up(C), 300);
}

static void forgetting_empties_the_slots_of_all_entries_and_no_others(void **state)
{
    (void)state;
    uint8_t header[SC_HEADER_BYTES + SC_ENTRY_BYTES];
    sc_store16(header, SC_HEADER_LISTED | 16);
    sc_store32(header + SC_HEADER_ADDRESS_AT, A);
    sc_store32(header + SC_HEADER_BYTES, sc_entry_make(-4, 20, 0));
    sc_lookup_table_add(&table, memory, A, 100);
    sc_lookup_table_add(&table, memory, A - 4, 110);
    sc_lookup_table_add(&table, memory, B, 200);
    sc_lookup_table_forget(&table, memory, &stream, header);
    assert_int_equal(look_up(A), -1);
    assert_int_equal(look_up(A - 4), -1);
    assert_int_equal(look_up(B), 200);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(no_address_matches_an_empty_slot, set_up),
        cmocka_unit_test_setup(the_oldest_of_a_set_drops_out, set_up),
        cmocka_unit_test_setup(forgetting_empties_the_slots_of_all_entries_and_no_others, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
