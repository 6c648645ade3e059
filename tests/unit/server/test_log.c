#include "tests/unit/unit.h"

#include <unistd.h>

#include "server/log.h"

static int count_admitted(struct sc_log *log, uint64_t now_ms, int tries)
{
    int admitted = 0;
    while (tries--)
        admitted += sc_log_admits(log, now_ms);
    return admitted;
}

static void test_a_burst_and_then_a_line_a_second(void **state)
{
    (void)state;
    static struct sc_outlet outlet;
    FILE *file = tmpfile();
    sc_outlet_init(&outlet, fileno(file));
    struct sc_log log = {.out = &outlet};
    assert_int_equal(count_admitted(&log, 5000, 100), SC_LOG_BURST_LINES);
    assert_int_equal(count_admitted(&log, 5999, 1), 0);
    assert_int_equal(count_admitted(&log, 6000, 3), 1);
    assert_int_equal(count_admitted(&log, 9999999, SC_LOG_BURST_LINES + 1), SC_LOG_BURST_LINES);
    sc_log_flush(&log);
    sc_log(&log, "%s", "no\nforged line");
    char text[512] = {0};
    assert_true(pread(fileno(file), text, sizeof text - 1, 0) > 0);
    assert_string_equal(text, "softcache-server: lines about clients left out: 81\n"
                              "softcache-server: lines about clients left out: 2\n"
                              "softcache-server: lines about clients left out: 1\n"
                              "softcache-server: no\uFFFDforged line\n");
    fclose(file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(test_a_burst_and_then_a_line_a_second)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
