#include "tests/unit/unit.h"

#include "planner/respond/miss_predictor.h"

static struct sc_miss_predictor after(const char *misses)
{
    struct sc_miss_predictor predictor;
    sc_miss_predictor_init(&predictor, 65536);
    for (; *misses; misses++)
        sc_miss_predictor_note(&predictor, 2 * (uint32_t)*misses);
    return predictor;
}

/* 0 if it predicts nothing. */
static uint32_t predicted(struct sc_miss_predictor *predictor)
{
    uint32_t address;
    return sc_miss_predictor_predict(predictor, &address) ? address / 2 : 0;
}

static void assert_first_prediction(const char *misses, uint32_t expected)
{
    struct sc_miss_predictor predictor = after(misses);
    assert_int_equal(predicted(&predictor), expected);
    sc_miss_predictor_free(&predictor);
}

static void test_a_follower_must_be_seen_twice(void **state)
{
    (void)state;
    assert_first_prediction("abca", 0);
    assert_first_prediction("abcabca", 'b');
}

static void test_a_mistake_ends_a_young_prediction(void **state)
{
    (void)state;
    assert_first_prediction("ababaca", 0);
    assert_first_prediction("ababababaca", 0);
}

static void test_predictions_follow_on_and_are_then_withheld_for_a_check(void **state)
{
    (void)state;
    struct sc_miss_predictor predictor = after("abcabca");
    assert_int_equal(predicted(&predictor), 'b');
    assert_int_equal(predicted(&predictor), 'c');
    assert_int_equal(predicted(&predictor), 'a');
    assert_int_equal(predicted(&predictor), 0);
    sc_miss_predictor_free(&predictor);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_follower_must_be_seen_twice),
        cmocka_unit_test(test_a_mistake_ends_a_young_prediction),
        cmocka_unit_test(test_predictions_follow_on_and_are_then_withheld_for_a_check),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
