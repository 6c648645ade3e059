#include "tests/unit/unit.h"

#include "client/core/tables/link_records.h"

static void records_fill_up_and_close_their_gaps(void **state)
{
    (void)state;
    _Alignas(4) uint8_t memory[8];
    struct sc_tcache tcache = {.memory = memory};
    struct sc_link_records records = {.capacity = 2};
    assert_false(sc_link_records_add(&records, &tcache, 128 << 10, 20));
    assert_false(sc_link_records_add(&records, &tcache, 10, 128 << 10));
    assert_true(sc_link_records_add(&records, &tcache, 10, 20));
    assert_true(sc_link_records_add(&records, &tcache, 30, 40));
    assert_false(sc_link_records_add(&records, &tcache, 50, 60));

    struct sc_link_record *first = sc_link_records_in(&records, &tcache);
    sc_link_records_drop(&records, &tcache, first);
    assert_int_equal(records.count, 1);
    assert_int_equal(2 * first->site, 30);
    assert_int_equal(2 * first->target, 40);
}

static void only_a_site_that_the_cursor_reaches_first_is_safe(void **state)
{
    (void)state;
    struct sc_tcache tcache = {.bounds = {0, 100, 200, 300, 300, 300}, .cursors = {0, 150, 200}};
    assert_false(sc_link_may_dangle(&tcache, 110, 140));
    assert_false(sc_link_may_dangle(&tcache, 160, 190));
    assert_true(sc_link_may_dangle(&tcache, 140, 160)); /* the cursor is between them */
    assert_true(sc_link_may_dangle(&tcache, 140, 110));
    assert_true(sc_link_may_dangle(&tcache, 190, 210)); /* in another buffer */
    assert_true(sc_link_may_dangle(&tcache, 50, 110));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(records_fill_up_and_close_their_gaps),
        cmocka_unit_test(only_a_site_that_the_cursor_reaches_first_is_safe),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
