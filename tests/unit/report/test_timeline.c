#include "shared/report/csv.h"
#include "shared/report/timeline.h"
#include "tests/unit/cli/helpers.h"

#define MS UINT64_C(1000000)

/* Compares one column of the CSV, joined by spaces. */
static void assert_column(const struct sc_timeline *timeline, int column, const char *expected)
{
    char joined[256] = "";
    CAPTURE(text, sc_timeline_write_csv(timeline, out));
    for (char *line = strtok(strchr(text, '\n'), "\n"); line; line = strtok(NULL, "\n")) {
        for (int i = 0; i < column; i++)
            strsep(&line, ",");
        size_t length = strlen(joined);
        snprintf(joined + length, sizeof joined - length, " %s", strsep(&line, ","));
    }
    assert_string_equal(joined + 1, expected);
    free(text);
}

#define COLUMN(counter) (2 + SC_COUNTER_##counter)

/* Three misses by 0.5 s, asleep until 3.25 s, and one more miss at 4 s. */
static void run_device(struct sc_timeline *timeline)
{
    struct sc_counters now = {.misses = 3, .time_ns = 500 * MS}, booked = {0};
    sc_timeline_sample(timeline, &now, &booked);
    now = (struct sc_counters){.misses = 4, .sleep_ns = 2750 * MS, .time_ns = 4000 * MS};
    sc_timeline_sample(timeline, &now, &booked);
}

TEST(sleep_is_spread_over_its_intervals)
{
    struct sc_timeline timeline = {.interval_ns = 1000 * MS};
    run_device(&timeline);
    assert_column(&timeline, 0, "0 1 2 3");
    assert_column(&timeline, COLUMN(misses), "3 0 0 1");
    assert_column(&timeline, COLUMN(sleep_ns), "0.5 1 1 0.25");
    assert_column(&timeline, COLUMN(time_ns), "1 1 1 1");
    sc_timeline_free(&timeline);
}

TEST(interrupts_add_up_and_their_latency_does_not)
{
    struct sc_timeline timeline = {.interval_ns = 1000 * MS};
    for (uint64_t device = 1; device <= 2; device++) {
        struct sc_counters booked = {0};
        for (uint64_t i = 1; i <= 4; i++) {
            struct sc_counters now = {
                .interrupts = 5 * i, .worst_latency_ns = device * i * MS, .time_ns = i * 400 * MS};
            sc_timeline_sample(&timeline, &now, &booked);
        }
    }
    assert_column(&timeline, COLUMN(interrupts), "20 20");
    assert_column(&timeline, COLUMN(worst_latency_ns), "0.004 0.008");
    sc_timeline_free(&timeline);
}

TEST(an_interval_has_its_longest_stall)
{
    struct sc_timeline timeline = {.interval_ns = 1000 * MS}, other = timeline;
    struct sc_counters booked = {0};
    const uint64_t stalls_ms[] = {30, 20, 10, 0};
    for (size_t i = 0; i < SC_COUNT(stalls_ms); i++) {
        struct sc_counters now = {.longest_stall_ns = stalls_ms[i] * MS,
                                  .time_ns = (i + 1) * 400 * MS};
        sc_timeline_sample(&timeline, &now, &booked);
    }
    sc_timeline_sample(&other,
                       &(struct sc_counters){.longest_stall_ns = 25 * MS, .time_ns = 100 * MS},
                       &(struct sc_counters){0});
    sc_timeline_merge(&timeline, &other);
    assert_column(&timeline, COLUMN(longest_stall_ns), "0.03 0.01");
    sc_timeline_free(&timeline);
    sc_timeline_free(&other);
}

TEST(timelines_of_different_lengths_merge)
{
    struct sc_timeline brief = {.interval_ns = 1000 * MS}, other = brief;
    sc_timeline_sample(&brief, &(struct sc_counters){.misses = 2, .time_ns = 100 * MS},
                       &(struct sc_counters){0});
    run_device(&other);
    sc_timeline_merge(&brief, &other);
    assert_column(&brief, COLUMN(misses), "5 0 0 1");
    assert_column(&brief, COLUMN(time_ns), "1.1 1 1 1");
    /* 256 bins of 1/64 s hold four seconds. */
    assert_int_equal(brief.overview.bin_count, 256);
    assert_int_equal(brief.overview.bins[SC_OVERVIEW_MISSES][6], 2);
    assert_int_equal(brief.overview.bins[SC_OVERVIEW_MISSES][31], 3);
    assert_int_equal(brief.overview.bins[SC_OVERVIEW_MISSES][255], 1);
    sc_timeline_free(&brief);
    sc_timeline_free(&other);
}

TEST(a_long_quiet_stretch_is_one_line)
{
    struct sc_timeline timeline = {.interval_ns = 1000};
    run_device(&timeline);
    assert_int_equal(timeline.rows.count, 4);
    assert_column(&timeline, COLUMN(sleep_ns), "0 0 0 2.749999 0.000001 0 0");
    sc_timeline_free(&timeline);
}

/* Devices take turns, so their samples come in no order of time. */
static char *csv_of_a_fleet(size_t most_in_memory, size_t *file_count)
{
    enum {
        DEVICES = 5
    };
    struct sc_timeline part = {.interval_ns = 1000 * MS, .rows.most_in_memory = most_in_memory};
    struct sc_timeline whole = part;
    struct sc_counters now[DEVICES] = {0}, booked[DEVICES] = {0};
    for (uint64_t step = 0; step < 2000; step++) {
        size_t device = step / 70 % DEVICES;
        uint64_t sleep_ns = (step * 7919 % 3000) * MS;
        now[device].misses += step % 3;
        now[device].sleep_ns += sleep_ns;
        now[device].time_ns += sleep_ns + step;
        sc_timeline_sample(&part, &now[device], &booked[device]);
    }
    *file_count = part.rows.files.count;
    sc_timeline_merge(&whole, &part);
    CAPTURE(text, sc_timeline_write_csv(&whole, out));
    sc_timeline_free(&part);
    sc_timeline_free(&whole);
    return text;
}

TEST(rows_in_files_give_the_same_lines_as_rows_in_memory)
{
    size_t file_count;
    char *expected = csv_of_a_fleet(0, &file_count);
    assert_int_equal(file_count, 0);
    char *from_files = csv_of_a_fleet(8, &file_count);
    assert_in_range(file_count, 1, 8);
    assert_string_equal(from_files, expected);

    setenv("TMPDIR", "/dev/null", 1);
    char *without_a_disk = csv_of_a_fleet(8, &file_count);
    unsetenv("TMPDIR");
    assert_int_equal(file_count, 0);
    assert_string_equal(without_a_disk, expected);
    free(expected);
    free(from_files);
    free(without_a_disk);
}

TEST(a_year_of_the_largest_fleet_adds_up_exactly)
{
    struct sc_totals totals = {0};
    struct sc_counters device = {.time_ns = MS * 365 * 86400000 + 1};
    for (int i = 0; i < 50000; i++)
        sc_totals_add(&totals, &device);
    CAPTURE(text, sc_csv_value(totals.time_ns, SC_UNIT_NS, out));
    assert_string_equal(text, "1576800000000.00005");
    free(text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sleep_is_spread_over_its_intervals),
        cmocka_unit_test(interrupts_add_up_and_their_latency_does_not),
        cmocka_unit_test(an_interval_has_its_longest_stall),
        cmocka_unit_test(timelines_of_different_lengths_merge),
        cmocka_unit_test(a_long_quiet_stretch_is_one_line),
        cmocka_unit_test(rows_in_files_give_the_same_lines_as_rows_in_memory),
        cmocka_unit_test(a_year_of_the_largest_fleet_adds_up_exactly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
