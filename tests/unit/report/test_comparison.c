#include <math.h>

#include "shared/report/comparison_formats.h"
#include "tests/unit/cli/helpers.h"

static void add(struct sc_comparison *comparison, const char *scheme, uint32_t cache_bytes,
                uint64_t misses, uint64_t wait_s)
{
    struct sc_comparison_result result = {
        .partition = "fragment",
        .cache_bytes = cache_bytes,
        .counters = {.misses = misses,
                     .unique_partitions = 10,
                     .code_wait_ns = wait_s * SC_NS_PER_SECOND},
        .slowdown = (double)misses / 8,
        .baseline_only = strcmp(scheme, "fifo") == 0,
    };
    snprintf(result.scheme, sizeof result.scheme, "%s", scheme);
    SC_PUSH(comparison->results, result);
}

/* At 1 kHz the guest takes 1 s, and ten misses another. So fifo takes 1 + 4 + 7 = 12 s. */
static struct sc_comparison example(uint64_t misses, uint64_t wait_s)
{
    struct sc_comparison comparison = {
        .link = sc_link_default(), .cpu_hz = 1000, .instructions = 1000};
    add(&comparison, "fifo", 2048, 40, 7);
    add(&comparison, "auto", 2048, misses, wait_s);
    add(&comparison, "auto", 4096, 20, 1);
    sc_comparison_finish(&comparison);
    return comparison;
}

TEST(results_are_rated_against_fifo_of_their_size)
{
    struct sc_comparison comparison = example(10, 1);
    assert_int_equal(comparison.results.count, 2);
    assert_true(comparison.results.items[0].miss_reduction == 0.75);
    assert_true(comparison.results.items[0].speedup == 4);
    assert_true(isnan(comparison.results.items[1].speedup));
    sc_comparison_free(&comparison);
}

TEST(means_are_geometric)
{
    struct sc_comparison pair[] = {example(10, 1), example(40, 7)};
    struct sc_comparison_result mean = sc_comparison_mean(pair, 2, "auto", 2048);
    assert_int_equal(lround(mean.speedup * 1000), 2000);
    assert_int_equal(lround(mean.slowdown * 1000), 2500);
    assert_int_equal(lround(mean.miss_reduction * 1000), 500);
    sc_comparison_free(&pair[0]);
    sc_comparison_free(&pair[1]);
}

TEST(every_form_shows_the_results)
{
    struct sc_comparison comparison = example(10, 1);
    SC_PUSH(comparison.hardware, (struct sc_hardware_result){2048, 1234});
    CAPTURE(text, (sc_comparisons_write_text(&comparison, 1, out),
                   sc_comparisons_write_csv(&comparison, 1, out),
                   sc_comparisons_write_json(&comparison, 1, out)));
    assert_contains(text, "auto              *10    20\n  hardware cache  1,234     -\n");
    assert_contains(text, "4.00x     -\n");
    assert_contains(text, ",paper,auto,fragment,2048,10,10,0,0,0,1,0.75,4,1234,,1.25\n");
    assert_contains(text, "1.25x  2.50x\n");
    assert_contains(text, "\"slowdown\": 1.25");
    assert_contains(text, "\"miss_reduction\": null");
    free(text);
    sc_comparison_free(&comparison);
}

TEST(an_unknown_slowdown_is_left_out)
{
    struct sc_comparison pair[] = {example(10, 1), example(40, 7)};
    pair[0].results.items[0].slowdown = pair[0].results.items[1].slowdown = NAN;
    CAPTURE(text,
            (sc_comparisons_write_text(pair, 1, out), sc_comparisons_write_json(pair, 1, out)));
    assert_null(strstr(text, "lowdown"));
    assert_true(isnan(sc_comparison_mean(pair, 2, "auto", 2048).slowdown));
    free(text);
    sc_comparison_free(&pair[0]);
    sc_comparison_free(&pair[1]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(results_are_rated_against_fifo_of_their_size),
        cmocka_unit_test(means_are_geometric),
        cmocka_unit_test(every_form_shows_the_results),
        cmocka_unit_test(an_unknown_slowdown_is_left_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
