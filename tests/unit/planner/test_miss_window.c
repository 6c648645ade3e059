/* Figure 5 of Zhou, Childers and Soffa, with a window of 5 and a threshold of 2. */
#include "tests/unit/unit.h"

#include "planner/respond/miss_window.h"

static void miss(struct sc_miss_window *window, const char *partitions)
{
    for (; *partitions; partitions++)
        sc_miss_window_note(window, (uint32_t)*partitions);
}

/* a comes three times, which is more than 2, and b twice, which is not. */
static void test_a_full_window_registers_what_passes_the_threshold(void **state)
{
    (void)state;
    struct sc_miss_window window = {.size = 5, .threshold = 2};
    miss(&window, "abaa");
    assert_false(sc_miss_window_promotes(&window, 'a'));
    miss(&window, "b");
    assert_true(sc_miss_window_promotes(&window, 'a'));
    assert_false(sc_miss_window_promotes(&window, 'b'));
    sc_miss_window_free(&window);
}

/* Line 7 clears the list when the next window is full, and no sooner. */
static void test_a_promotion_lasts_for_one_window(void **state)
{
    (void)state;
    struct sc_miss_window window = {.size = 5, .threshold = 2};
    miss(&window, "aaaaabbba");
    assert_true(sc_miss_window_promotes(&window, 'a'));
    miss(&window, "a");
    assert_false(sc_miss_window_promotes(&window, 'a'));
    assert_true(sc_miss_window_promotes(&window, 'b'));
    sc_miss_window_free(&window);
}

/* The window does not slide: four misses of a in a row are two in each of two windows. */
static void test_counts_start_again_with_each_window(void **state)
{
    (void)state;
    struct sc_miss_window window = {.size = 5, .threshold = 2};
    miss(&window, "bcdaaaabcd");
    assert_false(sc_miss_window_promotes(&window, 'a'));
    sc_miss_window_free(&window);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_full_window_registers_what_passes_the_threshold),
        cmocka_unit_test(test_a_promotion_lasts_for_one_window),
        cmocka_unit_test(test_counts_start_again_with_each_window),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
