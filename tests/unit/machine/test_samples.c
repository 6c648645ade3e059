#include "tests/unit/unit.h"

#include <string.h>

#include "shared/machine/devices/samples.h"

static void assert_reads(const char *bytes, size_t size)
{
    static const uint32_t expected[] = {12, (uint32_t)-3};
    struct sc_samples samples;
    struct sc_failure failure;
    if (sc_samples_parse(&samples, "a.csv", bytes, size, &failure) < 0)
        fail_msg("%s", failure.message);
    assert_int_equal(samples.count, 2);
    assert_memory_equal(samples.values, expected, sizeof expected);
    sc_samples_free(&samples);
}

#define ASSERT_READS(text) assert_reads(text, sizeof(text) - 1)

static void saved_files_are_read(void **state)
{
    (void)state;
    ASSERT_READS("12\n-3");
    ASSERT_READS("\xef\xbb\xbf"
                 "12\r\n\r\n  -3 \t\r\n");
    ASSERT_READS("light (\xc2\xb5W),\r\"12\",\r,\r-3;;\r");
    ASSERT_READS("# night\n0x0c # first\n0xFFFFFFFD\n");
    ASSERT_READS("+012.0\n-0.3E+1\n");
    ASSERT_READS("\xff\xfe"
                 "1\0"
                 "2\0\r\0\n\0-\0"
                 "3\0");
    ASSERT_READS("\xfe\xff\0"
                 "1\0"
                 "2\0\n\0-\0"
                 "3");
}

static void assert_refused(const char *text, const char *words)
{
    struct sc_samples samples;
    struct sc_failure failure;
    assert_int_equal(sc_samples_parse(&samples, "a.csv", text, strlen(text), &failure), -1);
    if (!strstr(failure.message, words))
        fail_msg("expected \"%s\" in: %s", words, failure.message);
}

static void mistakes_name_their_line(void **state)
{
    (void)state;
    assert_refused("", "a.csv has no samples");
    assert_refused("light\n", "no samples");
    assert_refused("#N/A\n1\n", "line 1: \"#N/A\" is a spreadsheet's error");
    assert_refused("#ADC\n1\n#DIV/0!\n", "line 3: \"#DIV/0!\" is a spreadsheet's error");
    assert_refused("1\r\n\r\nnan\r\n", "line 3: \"nan\" is not a number");
    assert_refused("NaN\n1\n", "line 1: \"NaN\" is not a number");
    assert_refused("n/a\n1\n", "line 1");
    assert_refused("-inf\n1\n", "line 1");
    assert_refused("12x\n4\n", "line 1");
    assert_refused("1\n2.5\n", "line 2: \"2.5\" is not a whole number");
    assert_refused("4294967296\n", "32 bits");
    assert_refused("time,light\n0,512\n", "line 2: \"0,512\" is more than one number");
    assert_refused("PK\3\4", "CSV");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(saved_files_are_read),
        cmocka_unit_test(mistakes_name_their_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
