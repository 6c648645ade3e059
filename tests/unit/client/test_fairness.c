#include "client/core/interrupts/fairness.h"
#include "tests/unit/unit.h"

enum {
    TASK = 0x100,
    OTHER_TASK = 0x200,
    STACK = 0x1000,
    OTHER_STACK = 0x2000,
};

static void deliver(struct sc_fairness *fairness, int count, bool handler_misses)
{
    while (count--) {
        if (handler_misses)
            sc_fairness_note_request(fairness, OTHER_TASK, false);
        sc_fairness_note_delivery(fairness);
    }
}

static void a_handler_that_keeps_missing_earns_the_tasks_a_growing_grace(void **state)
{
    (void)state;
    struct sc_fairness fairness = {0};
    deliver(&fairness, SC_STREAK_WITH_MISSES, true);
    assert_int_equal(fairness.grace, 0);
    deliver(&fairness, 3, true);
    assert_int_equal(fairness.grace, 7);
    deliver(&fairness, 100, true);
    assert_int_equal(fairness.grace, SC_MOST_GRACE);
    deliver(&fairness, 11, false);
    assert_int_equal(fairness.grace, 0);
}

static void a_guest_that_keeps_up_is_never_held_back_however_it_pages(void **state)
{
    (void)state;
    struct sc_fairness fairness = {0};
    for (int i = 0; i < 100000; i++) {
        sc_fairness_note_request(&fairness, TASK, true);
        deliver(&fairness, 1, false);
        assert_int_equal(fairness.grace, 0);
        sc_fairness_note_calm(&fairness);
        sc_fairness_note_vain_fetch(&fairness, TASK);
        sc_fairness_note_run(&fairness, TASK);
    }
}

static void a_resident_handler_may_catch_up_before_tasks_get_a_step(void **state)
{
    (void)state;
    struct sc_fairness fairness = {0};
    deliver(&fairness, SC_STREAK_WITHOUT, false);
    assert_int_equal(fairness.grace, 0);
    deliver(&fairness, 1000, false);
    assert_int_equal(fairness.grace, 1);
}

static void code_that_was_fetched_in_vain_too_often_gets_to_run(void **state)
{
    (void)state;
    struct sc_fairness fairness = {0};
    for (int i = 0; i < SC_MOST_VAIN_FETCHES; i++) {
        sc_fairness_note_request(&fairness, TASK, true);
        sc_fairness_note_vain_fetch(&fairness, TASK);
        sc_fairness_note_vain_fetch(&fairness, OTHER_TASK);
    }
    sc_fairness_note_request(&fairness, OTHER_TASK, true);
    assert_int_equal(fairness.grace, 0);
    sc_fairness_note_request(&fairness, TASK, true);
    assert_int_equal(fairness.grace, 2);
}

static void a_starving_task_slows_the_guest_until_it_has_run_and_all_is_calm(void **state)
{
    (void)state;
    struct sc_fairness fairness = {0};
    sc_fairness_note_vain_fetch(&fairness, TASK);
    for (int i = 0; i < SC_MOST_REQUESTS_AHEAD; i++)
        sc_fairness_note_request(&fairness, OTHER_TASK, true);
    deliver(&fairness, 1, false);
    sc_fairness_note_calm(&fairness);
    assert_int_equal(fairness.grace, SC_MOST_GRACE);
    sc_fairness_note_run(&fairness, TASK);
    deliver(&fairness, 20, false);
    assert_int_equal(fairness.grace, SC_LEAST_SLOW_GRACE);
    sc_fairness_note_calm(&fairness);
    deliver(&fairness, 1, false);
    assert_int_equal(fairness.grace, 0);
}

static void request(struct sc_fairness *fairness, int count)
{
    while (count--)
        sc_fairness_note_request(fairness, TASK, true);
}

static bool is_held_back(struct sc_fairness *fairness)
{
    sc_fairness_note_calm(fairness);
    deliver(fairness, 1, false);
    return fairness->grace > 0;
}

static void a_task_that_pages_and_never_gives_way_is_slowed_until_it_does(void **state)
{
    (void)state;
    struct sc_fairness fairness = {.trapped_sp = STACK};
    sc_fairness_note_return(&fairness, OTHER_STACK);
    request(&fairness, SC_MOST_REQUESTS_ALONE - 1);
    assert_false(is_held_back(&fairness));
    request(&fairness, 1);
    sc_fairness_note_return(&fairness, STACK);
    assert_true(is_held_back(&fairness));
    sc_fairness_note_return(&fairness, OTHER_STACK);
    assert_false(is_held_back(&fairness));
}

static void a_long_job_is_only_slowed_for_a_while(void **state)
{
    (void)state;
    struct sc_fairness fairness = {.trapped_sp = STACK};
    sc_fairness_note_return(&fairness, OTHER_STACK);
    request(&fairness, SC_MOST_REQUESTS_ALONE + SC_PROBE_REQUESTS);
    assert_false(is_held_back(&fairness));
    request(&fairness, SC_MOST_REQUESTS_ALONE);
    assert_false(is_held_back(&fairness));
}

static void a_guest_that_sleeps_or_has_one_task_is_not_slowed(void **state)
{
    (void)state;
    struct sc_fairness fairness = {.trapped_sp = STACK};
    sc_fairness_note_return(&fairness, STACK);
    request(&fairness, SC_MOST_REQUESTS_ALONE);
    assert_false(is_held_back(&fairness));
    sc_fairness_note_return(&fairness, OTHER_STACK);
    request(&fairness, SC_MOST_REQUESTS_ALONE - 1);
    sc_fairness_note_sleep(&fairness);
    request(&fairness, 1);
    assert_false(is_held_back(&fairness));
}

static void refills_count_as_a_fraction_of_a_request(void **state)
{
    (void)state;
    struct sc_fairness fairness = {.has_tasks = true};
    for (int i = 1; i < SC_MOST_REQUESTS_ALONE * SC_REFILLS_FOR_REQUEST; i++)
        sc_fairness_note_refill(&fairness, TASK, true);
    assert_false(is_held_back(&fairness));
    sc_fairness_note_refill(&fairness, TASK, true);
    assert_true(is_held_back(&fairness));
}

/* Returns whether tasks that take turns at paging are slowed, with that many ticks in between. */
static bool are_busy_tasks_slowed(int ticks, bool are_on_time)
{
    struct sc_fairness fairness = {.trapped_sp = STACK};
    for (int i = 0; i < SC_MOST_BUSY_REQUESTS; i++) {
        for (int tick = 0; tick < ticks; tick++) {
            sc_fairness_note_interrupt(&fairness, false);
            sc_fairness_note_delivery(&fairness);
            if (are_on_time || tick == ticks - 1)
                sc_fairness_note_calm(&fairness);
        }
        sc_fairness_note_return(&fairness, OTHER_STACK);
        request(&fairness, 1);
    }
    return is_held_back(&fairness);
}

static void tasks_that_never_rest_from_paging_are_slowed(void **state)
{
    (void)state;
    assert_true(are_busy_tasks_slowed(SC_INTERRUPTS_OF_REST - 1, true));
    assert_true(are_busy_tasks_slowed(2 * SC_INTERRUPTS_OF_REST, false));
    assert_false(are_busy_tasks_slowed(SC_INTERRUPTS_OF_REST, true));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_handler_that_keeps_missing_earns_the_tasks_a_growing_grace),
        cmocka_unit_test(a_guest_that_keeps_up_is_never_held_back_however_it_pages),
        cmocka_unit_test(a_resident_handler_may_catch_up_before_tasks_get_a_step),
        cmocka_unit_test(code_that_was_fetched_in_vain_too_often_gets_to_run),
        cmocka_unit_test(a_starving_task_slows_the_guest_until_it_has_run_and_all_is_calm),
        cmocka_unit_test(a_task_that_pages_and_never_gives_way_is_slowed_until_it_does),
        cmocka_unit_test(a_long_job_is_only_slowed_for_a_while),
        cmocka_unit_test(a_guest_that_sleeps_or_has_one_task_is_not_slowed),
        cmocka_unit_test(refills_count_as_a_fraction_of_a_request),
        cmocka_unit_test(tasks_that_never_rest_from_paging_are_slowed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
