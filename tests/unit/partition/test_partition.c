#include "planner/partition/partition.h"
#include "shared/cache/format.h"
#include "tests/unit/discover/word_guest.h"

static struct word_guest guest;

static uint32_t end_of_run(uint32_t limit, uint32_t max_bytes)
{
    struct sc_partition *run = sc_partition_new_run(&guest.translator, BASE, limit, max_bytes);
    assert_non_null(run);
    uint32_t end = run->outline.pieces.items[run->outline.pieces.count - 1].end;
    sc_partition_free(run);
    return end;
}

static bool is_valid(struct sc_piece piece)
{
    struct sc_outline outline = {.pieces = {.items = &piece, .count = 1}};
    return sc_outline_is_valid(&outline, &guest.translator);
}

static void a_run_ends_at_a_transfer_or_its_limit(void **state)
{
    (void)state;
    guest_load(&guest, WORDS(WORK, WORK, RET, WORK));
    assert_int_equal(end_of_run(0, 100), AT(3));
    assert_int_equal(end_of_run(AT(1), 100), AT(1));
    assert_null(sc_partition_new_run(&guest.translator, AT(4), 0, 100));
}

static void a_run_takes_what_fits_but_always_makes_progress(void **state)
{
    (void)state;
    uint32_t two_and_an_exit = SC_HEADER_BYTES + 12;
    guest_load(&guest, WORDS(WORK, WORK, WORK, WORK, RET));
    assert_int_equal(end_of_run(0, two_and_an_exit), AT(2));
    assert_int_equal(end_of_run(0, two_and_an_exit - 1), AT(1));
    assert_int_equal(end_of_run(0, 1), AT(1));
}

static void a_run_never_parts_lr_from_sc(void **state)
{
    (void)state;
    guest_load(&guest, WORDS(REGS(LR, A0, A1, 0), BRANCH(BNE, A0, A2, 12), REGS(SC, A0, A1, A3),
                             WORK, RET));
    assert_int_equal(end_of_run(0, 1), AT(3));
    assert_int_equal(end_of_run(AT(1), 100), AT(3));
}

static void further_entries_are_listed_before_the_code(void **state)
{
    (void)state;
    struct sc_piece pieces[] = {{.start = AT(1), .end = AT(2), .is_entry = true},
                                {.start = AT(0), .end = AT(1), .is_entry = true}};
    guest_load(&guest, WORDS(WORK, RET));
    struct sc_partition *partition = guest_translate(&guest, pieces, 2);
    uint32_t entry = sc_load32(partition->body.items);
    uint32_t code_offset = SC_HEADER_BYTES + SC_ENTRY_BYTES;
    assert_true(partition->form & SC_BLUEPRINT_LISTED);
    assert_int_equal(entry, sc_entry_make(-4, code_offset + 4, false));
    assert_int_equal(sc_partition_locate(partition, &guest.translator, 0), AT(1));
    assert_int_equal(sc_partition_locate(partition, &guest.translator, code_offset + 3), AT(1));
    assert_int_equal(sc_partition_locate(partition, &guest.translator, code_offset + 4), AT(0));
    sc_partition_free(partition);

    pieces[1].start = AT(1) + SC_ENTRY_REACH_BYTES;
    assert_null(guest_translate(&guest, pieces, 2));
}

static void an_outline_from_outside_must_hold_whole_straight_code(void **state)
{
    (void)state;
    guest_load(&guest, WORDS(WORK, RET, WORK));
    assert_true(is_valid((struct sc_piece){.start = AT(0), .end = AT(2), .is_entry = true}));
    assert_false(is_valid((struct sc_piece){.start = AT(0), .end = AT(2)}));
    assert_false(is_valid((struct sc_piece){.start = AT(0), .end = AT(3), .is_entry = true}));
    assert_false(is_valid((struct sc_piece){.start = AT(0), .end = AT(1) + 2, .is_entry = true}));
    assert_false(is_valid((struct sc_piece){.start = AT(1), .end = AT(1), .is_entry = true}));
    assert_false(is_valid((struct sc_piece){.start = AT(2), .end = AT(4), .is_entry = true}));
    assert_false(is_valid(
        (struct sc_piece){.start = AT(0), .end = AT(2), .copied_for = AT(3), .is_entry = true}));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_run_ends_at_a_transfer_or_its_limit),
        cmocka_unit_test(a_run_takes_what_fits_but_always_makes_progress),
        cmocka_unit_test(a_run_never_parts_lr_from_sc),
        cmocka_unit_test(further_entries_are_listed_before_the_code),
        cmocka_unit_test(an_outline_from_outside_must_hold_whole_straight_code),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
