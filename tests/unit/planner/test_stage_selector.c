/* A cache of 1,024 bytes and regions of 100. A round trip is worth 265, so a miss costs 365. */
#include "tests/unit/unit.h"

#include "planner/respond/stage_selector.h"

enum {
    REGIONS = 200,
    KEEPING = 0,
    ONE_FIFO,
    FRAGMENTS,
};

/* How many misses of a loop over `length` regions take a client from one stage; 0 if none do. */
static uint32_t misses_to_leave(uint32_t stage, uint32_t length, bool is_expected)
{
    struct sc_layout regions = {.kind = SC_KIND_REGION, .partitions.count = REGIONS};
    struct sc_layout fragments = {.kind = SC_KIND_FRAGMENT};
    struct sc_assignment assignments[REGIONS];
    for (uint32_t i = 0; i < REGIONS; i++)
        assignments[i] = (struct sc_assignment){SC_BUFFER_FIRST + 1, is_expected};
    struct sc_plan plan = {
        .cache_bytes = 65536, /* so that the history forgets nothing */
        .stages = {{&regions, {0, 768, 256}, assignments},
                   {&regions, {0, 1024}, assignments},
                   {&fragments, {0, 1024}, NULL}},
        .stage_count = 3,
        .round_trip_bytes = 265,
    };
    struct sc_stage_selector selector;
    sc_stage_selector_init(&selector, &plan);
    selector.stage = stage;
    uint32_t misses = 0;
    for (; selector.stage == stage && misses < 10000; misses++) {
        uint32_t id = misses % length;
        struct sc_partition region = {.id = id, .address = 0x1000 + 2 * id, .bytes = 100};
        struct sc_parcel parcel = {&region, SC_BUFFER_FIRST};
        sc_stage_selector_note(&selector, &(struct sc_delivery){.parcels = {&parcel, 1, 1}});
    }
    assert_in_range(selector.stage, stage, stage + 1);
    sc_stage_selector_free(&selector);
    return selector.stage == stage ? 0 : misses;
}

/* Filling the cache twice costs 2 x 1,024 x 665 / 400 = 3,404, which ten repeats pass. */
static void test_a_loop_that_would_fit_ends_the_kept_set(void **state)
{
    (void)state;
    assert_int_equal(misses_to_leave(KEEPING, 4, false), 4 + 10);
}

/* Such a repeat counts for 365 / 16 = 22. */
static void test_repeats_that_training_showed_count_for_little(void **state)
{
    (void)state;
    assert_int_equal(misses_to_leave(KEEPING, 4, true), 4 + 155);
}

/* Filling it with fragments costs 1,024 x 289 / 24 = 12,330, which 34 repeats pass. */
static void test_a_loop_that_nearly_fits_is_tried_as_fragments(void **state)
{
    (void)state;
    assert_int_equal(misses_to_leave(ONE_FIFO, 15, false), 15 + 34);
}

static void test_a_loop_that_no_stage_could_hold_changes_nothing(void **state)
{
    (void)state;
    assert_int_equal(misses_to_leave(KEEPING, 30, false), 0);
    assert_int_equal(misses_to_leave(ONE_FIFO, 30, false), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_loop_that_would_fit_ends_the_kept_set),
        cmocka_unit_test(test_repeats_that_training_showed_count_for_little),
        cmocka_unit_test(test_a_loop_that_nearly_fits_is_tried_as_fragments),
        cmocka_unit_test(test_a_loop_that_no_stage_could_hold_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
