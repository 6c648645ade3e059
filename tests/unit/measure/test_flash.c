/* The flash model's figures, and what --flash takes. */
#include <math.h>
#include <string.h>

#include "shared/measure/flash.h"
#include "tests/unit/unit.h"

static void operations_take_the_default_times(void **state)
{
    (void)state;
    struct sc_flash flash = sc_flash_default();
    assert_int_equal(sc_flash_read_ns(&flash, 400), 150000);
    assert_int_equal(sc_flash_program_ns(&flash, 256, 256), 690000);
    assert_int_equal(sc_flash_program_ns(&flash, 252, 8), 120000);
}

static void energy_and_wear_follow_from_the_counters(void **state)
{
    (void)state;
    struct sc_flash flash = sc_flash_default();
    struct sc_counters counters = {.time_ns = 6000000000};
    assert_true(isinf(sc_flash_lifetime_s(&flash, &counters)));
    sc_flash_count_read(&flash, 3800, &counters);
    assert_int_equal(lround(sc_flash_energy_j(&flash, &counters) * 1e9), 8000); /* 1 ms at 8 mW */
    uint64_t write_ns = sc_flash_count_program(&flash, 0, 1024, &counters);
    write_ns += sc_flash_count_erase(&flash, &counters);
    assert_int_equal(write_ns, 47760000);
    assert_int_equal(lround(sc_flash_energy_j(&flash, &counters) * 1e9), 8000 + 45 * 47760);
    counters.store_most_erases = 3;
    assert_int_equal(lround(sc_flash_lifetime_s(&flash, &counters)), 200000);
}

static void figures_are_read_with_their_units(void **state)
{
    (void)state;
    struct sc_flash flash = sc_flash_default();
    struct sc_failure failure;
    assert_int_equal(
        sc_flash_parse("sector=8K,erase_time=10ms,write_mw=7.5,cycles=30k", &flash, &failure), 0);
    assert_int_equal(flash.sector_bytes, 8192);
    assert_int_equal(flash.erase_ns, 10000000);
    assert_int_equal(flash.write_nw, 7500000);
    assert_int_equal(flash.erase_cycles, 30000);
}

static void bad_figures_are_named(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"sector", "NAME=VALUE"},     {"colour=1", "erase_time"},   {"sector=3K", "power of two"},
        {"sector=64", "128"},         {"read_rate=0", "read_rate"}, {"erase_time=1h", "10s"},
        {"read_mw=1e300", "1000000"}, {"cycles=0", "cycles"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct sc_flash flash = sc_flash_default();
        struct sc_failure failure;
        assert_int_equal(sc_flash_parse(cases[i][0], &flash, &failure), -1);
        assert_non_null(strstr(failure.message, cases[i][1]));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(operations_take_the_default_times),
        cmocka_unit_test(energy_and_wear_follow_from_the_counters),
        cmocka_unit_test(figures_are_read_with_their_units),
        cmocka_unit_test(bad_figures_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
