#include "shared/cli/options.h"
#include "tests/unit/cli/helpers.h"

struct settings {
    bool quiet;
    uint64_t devices;
    const char *output;
    sc_size_list caches;
};

static const struct sc_option fleet_table[] = {
    {"devices", "N", "how many", sc_option_count, offsetof(struct settings, devices), .least = 1,
     .most = 50000},
    {"cache", "SIZE", "the budget", sc_option_cache_sizes,
     .offset = offsetof(struct settings, caches)},
    {0},
};
static const struct sc_option output_table[] = {
    {"quiet", NULL, "say nothing", sc_option_flag, .offset = offsetof(struct settings, quiet)},
    {"output", "FILE", "a text that is long enough to need a second line in the help of a program",
     sc_option_text, offsetof(struct settings, output), .letter = 'o'},
    {0},
};

static struct settings settings;
static const struct sc_option_group groups[] = {
    {"Fleet", fleet_table, &settings, NULL},
    {"Output", output_table, &settings, NULL},
};
static const struct sc_command command = {
    "tool", "FILE\n--connect HOST",          "Does things.", "tool a.elf",
    groups, .group_count = SC_COUNT(groups),
};

TEST(groups_and_operands_mix)
{
    char *argv[] = {"tool", "--devices=3", "a.elf", "--cache", "2K,4K", "-o",
                    "-",    "--quiet",     "--",    "--help",  "--"};
    struct sc_arguments arguments;
    assert_int_equal(sc_options_parse(&command, SC_COUNT(argv), argv, &arguments, &failure), 0);
    assert_int_equal(settings.devices, 3);
    assert_int_equal(settings.caches.count, 2);
    assert_int_equal(settings.caches.items[1], 4096);
    assert_string_equal(settings.output, "-");
    assert_true(settings.quiet);
    assert_int_equal(arguments.operands.count, 1);
    assert_int_equal(arguments.guest.count, 2);
    assert_string_equal(arguments.guest.items[0], "--help");
    sc_arguments_free(&arguments);
}

TEST(errors_name_the_option)
{
    assert_refused(PARSE(groups[0], "--device", "2"), "did you mean --devices?");
    assert_refused(PARSE(groups[0], "-cache", "2K"), "did you mean --cache?");
    assert_refused(PARSE(groups[0], "--devices"), "--devices needs a value");
    assert_refused(PARSE(groups[0], "--devices", "50001"),
                   "--devices: '50001' is past the limit; give from 1 to 50000");
    assert_refused(PARSE(groups[0], "--cache", "2K,511"), "--cache: '511' is past the limit");
    assert_refused(PARSE(groups[0], "--cache", "2K,"), "--cache: '' is not a size");
    assert_refused(PARSE(groups[1], "--quiet=1"), "--quiet takes no value");
    assert_refused(PARSE(groups[1], "--output="), "--output: the value is empty");
}

TEST(help_is_made_from_the_tables)
{
    assert_int_equal(PARSE(groups[0], "--help"), SC_OPTIONS_HELP);
    assert_int_equal(PARSE(groups[0], "--version"), SC_OPTIONS_VERSION);
    CAPTURE(help, sc_options_print_help(&command, out));
    assert_contains(help, "Usage: tool FILE\n       tool --connect HOST\n");
    assert_contains(help, "Fleet:\n  --devices N             how many\n");
    assert_contains(help, "  -o, --output FILE ");
    assert_contains(help, "Examples:\n  tool a.elf\n");
    for (char *line = strtok(help, "\n"); line; line = strtok(NULL, "\n"))
        assert_in_range(strlen(line), 1, 80);
    free(help);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(groups_and_operands_mix),
        cmocka_unit_test(errors_name_the_option),
        cmocka_unit_test(help_is_made_from_the_tables),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
