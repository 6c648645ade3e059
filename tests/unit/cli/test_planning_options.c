#include <math.h>

#include "shared/cli/planning_options.h"
#include "tests/unit/cli/helpers.h"

static struct sc_planning_options options;

static struct sc_option_group fresh(void)
{
    sc_planning_options_free(&options);
    return sc_planning_group(&options);
}

TEST(the_partition_kind_follows_the_scheme)
{
    fresh();
    assert_string_equal(sc_planning_options_partition(&options, &options.scheme), "region");
    assert_int_equal(PARSE(fresh(), "--scheme", "HCC-fifo@L1"), 0);
    assert_string_equal(options.scheme.text, "hcc-fifo@l1");
    assert_string_equal(sc_planning_options_partition(&options, &options.scheme), "fragment");
    assert_int_equal(PARSE(fresh(), "--partition", "Block"), 0);
    assert_string_equal(sc_planning_options_partition(&options, &options.scheme), "block");
}

TEST(schemes_carry_numbers)
{
    assert_int_equal(PARSE(fresh(), "--scheme", "generational:45,10,45"), 0);
    assert_string_equal(options.scheme.row->name, "generational");
    assert_int_equal(options.scheme.number_count, 3);
    assert_int_equal(options.scheme.numbers[1], 10);
    assert_refused(PARSE(fresh(), "--scheme", "units"), "units:4");
    assert_refused(PARSE(fresh(), "--scheme", "units:0"), "units:4");
    assert_refused(PARSE(fresh(), "--scheme", "generational:50,50"), "three shares");
    assert_refused(PARSE(fresh(), "--scheme", "fifo:2"), "no numbers");
    assert_refused(PARSE(fresh(), "--scheme", "lru"), "adaptive");
}

TEST(every_row_is_listed_and_read_back)
{
    struct sc_scheme_list all = sc_scheme_list(NULL);
    for (const struct sc_scheme *row = sc_schemes; row < sc_schemes + sc_scheme_count; row++) {
        char text[64];
        assert_int_equal(row->numbers != SC_NUMBERS_NONE, row->example_numbers != NULL);
        snprintf(text, sizeof text, "%s%s%s", row->name, row->example_numbers ? ":" : "",
                 row->example_numbers ? row->example_numbers : "");
        struct sc_scheme_name name = sc_scheme_named(text);
        assert_ptr_equal(name.row, row);
        assert_string_equal(name.text, text);
        assert_non_null(strstr(all.text, row->name));
    }
    assert_non_null(strstr(all.text, "units:N, "));
    assert_true(strlen(all.text) + 1 < sizeof all.text);
}

TEST(a_list_of_schemes_keeps_shares_together)
{
    sc_scheme_name_list names = {0};
    assert_int_equal(
        sc_option_scheme_names(NULL, "fifo,generational:45,10,45,units:4,FIFO", &names, &failure),
        0);
    assert_int_equal(names.count, 3);
    assert_string_equal(names.items[1].text, "generational:45,10,45");
    assert_int_equal(names.items[2].numbers[0], 4);
    assert_refused(sc_option_scheme_names(NULL, "fifo,", &names, &failure), "unknown");
    free(names.items);
}

TEST(shares_and_ratios_are_checked)
{
    assert_int_equal(PARSE(fresh(), "--sub-buffers", "20,40,40", "--ratios", "1.5,unlimited"), 0);
    assert_true(options.ratios[0] == 1.5 && isinf(options.ratios[1]));
    assert_refused(sc_planning_options_check(&options, &failure), "one ratio for each");
    char *wrong_shares[] = {"20,40", "25,25,25,25", "0,100", "50,50,", "49.5,50.5"};
    for (size_t i = 0; i < SC_COUNT(wrong_shares); i++)
        assert_refused(PARSE(fresh(), "--sub-buffers", wrong_shares[i]), "add up to 100");
    assert_refused(PARSE(fresh(), "--ratios", "0"), "above zero");
}

TEST(some_schemes_need_a_profile)
{
    assert_int_equal(PARSE(fresh(), "--scheme", "density"), 0);
    assert_refused(sc_planning_options_check(&options, &failure), "--train");
    assert_int_equal(PARSE(fresh(), "--scheme", "density", "--train", ""), 0);
    assert_int_equal(sc_planning_options_check(&options, &failure), 0);
    assert_int_equal(PARSE(fresh(), "--plan", "saved", "--train", ""), 0);
    assert_refused(sc_planning_options_check(&options, &failure), "only one");
}

TEST(options_can_be_handed_on)
{
    assert_int_equal(PARSE(fresh(), "--train", "--fast a=b < in", "--pin=main"), 0);
    struct sc_planning_options server;
    assert_int_equal(
        PARSE(sc_planning_group(&server), options.given.items[0], options.given.items[1]), 0);
    assert_string_equal(server.training.items[0].arguments.items[1], "a=b");
    assert_string_equal(server.training.items[0].stdin_path, "in");
    assert_string_equal(server.pins.items[0], "main");
    sc_planning_options_free(&server);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_partition_kind_follows_the_scheme),
        cmocka_unit_test(schemes_carry_numbers),
        cmocka_unit_test(every_row_is_listed_and_read_back),
        cmocka_unit_test(a_list_of_schemes_keeps_shares_together),
        cmocka_unit_test(shares_and_ratios_are_checked),
        cmocka_unit_test(some_schemes_need_a_profile),
        cmocka_unit_test(options_can_be_handed_on),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
