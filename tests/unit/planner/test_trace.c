#include "tests/unit/unit.h"

#include "planner/profile/trace.h"

enum {
    LONG_TRACE_RECORDS = 100000
};

static struct sc_trace counting_trace(void)
{
    struct sc_trace trace = {0};
    for (uint32_t i = 0; i < LONG_TRACE_RECORDS; i++)
        sc_trace_append(&trace, (struct sc_record){i, i % 3 + 1});
    return trace;
}

static void test_a_path_is_stored_once(void **state)
{
    (void)state;
    struct sc_paths paths = {0};
    const uint32_t addresses[] = {8, 20, 8, 20};
    assert_int_equal(sc_paths_intern(&paths, addresses, 2, (struct sc_break){0}), 0);
    assert_int_equal(sc_paths_intern(&paths, addresses + 1, 2, (struct sc_break){0}), 1);
    assert_int_equal(sc_paths_intern(&paths, addresses, 3, (struct sc_break){0}), 2);
    assert_int_equal(sc_paths_intern(&paths, addresses + 2, 2, (struct sc_break){0}), 0);
    sc_paths_free(&paths);
}

static void test_a_loop_is_one_record_until_its_count_would_overflow(void **state)
{
    (void)state;
    struct sc_trace trace = {0};
    sc_trace_append(&trace, (struct sc_record){7, UINT32_MAX - 1});
    sc_trace_append(&trace, (struct sc_record){7, 1});
    assert_int_equal(trace.record_count, 1);
    sc_trace_append(&trace, (struct sc_record){7, 1});
    assert_int_equal(trace.record_count, 2);
    sc_trace_free(&trace);
}

static void test_packed_records_read_back_in_order(void **state)
{
    (void)state;
    struct sc_trace trace = counting_trace();
    struct sc_trace_reader reader = {.trace = &trace};
    const struct sc_record *records;
    uint32_t next = 0;
    assert_true(trace.chunks.count > 1);
    for (size_t count; (count = sc_trace_read(&reader, &records));) {
        for (size_t i = 0; i < count; i++, next++)
            assert_true(records[i].path == next && records[i].repeats == next % 3 + 1);
    }
    assert_int_equal(next, LONG_TRACE_RECORDS);
    sc_trace_reader_close(&reader);
    sc_trace_free(&trace);
}

static void test_a_sample_spans_the_trace_and_stands_for_all_of_it(void **state)
{
    (void)state;
    struct sc_trace trace = counting_trace();
    struct sc_trace sample = sc_trace_sample(&trace, 5000);
    assert_in_range(sample.record_count, 4900, 5100);
    assert_in_range((uint64_t)((double)sample.record_count * sample.sample_weight), 99000, 101000);
    assert_in_range(sample.newest.items[sample.newest.count - 1].path, 90000, 100000);
    sc_trace_free(&sample);
    sc_trace_free(&trace);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_path_is_stored_once),
        cmocka_unit_test(test_a_loop_is_one_record_until_its_count_would_overflow),
        cmocka_unit_test(test_packed_records_read_back_in_order),
        cmocka_unit_test(test_a_sample_spans_the_trace_and_stands_for_all_of_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
