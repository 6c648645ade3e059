#include <jansson.h>

#include "shared/cli/output_file.h"
#include "tests/unit/cli/scratch_folder.h"
#include "tests/unit/report/samples.h"

enum {
    DEVICES = 11
};

static struct sc_run_report report;

static void save(const char *path)
{
    /* Long and odd enough that seconds in a double would lose nanoseconds. */
    for (size_t i = 0; i < report.devices.count; i++)
        report.devices.items[i].counters.time_ns += SC_NS_PER_SECOND * 86400 * 365 + 1;
    assert_int_equal(
        sc_publish_run(&report, &(struct sc_report_options){.json_path = path}, NULL, &failure), 0);
    sc_run_report_free(&report);
}

static void save_shards(void)
{
    const char *paths[] = {"0", "1", "2"};
    for (uint32_t shard = 0; shard < SC_COUNT(paths); shard++) {
        sample_run(&report, DEVICES, shard, SC_COUNT(paths));
        save(paths[shard]);
    }
}

static void save_comparison(const char *path, uint64_t weight)
{
    struct sc_comparison comparison;
    sample_comparison(&comparison, path, weight);
    assert_int_equal(sc_publish_comparisons(&comparison, 1,
                                            &(struct sc_report_options){.json_path = path}, NULL,
                                            &failure),
                     0);
    sc_comparison_free(&comparison);
}

static int merge(const char *list, const char *path)
{
    struct sc_words paths = sc_words_split_list(list);
    struct sc_report_options options = {
        .json_path = path, .csv_path = "/dev/null", .html_path = "/dev/null"};
    int status;
    CAPTURE(text, status = sc_publish_merged(&paths, &options, out, &failure));
    free(text);
    sc_words_free(&paths);
    return status;
}

static void assert_same(const char *path, const char *other_path)
{
    char *text = read_file(path), *other = read_file(other_path);
    assert_string_equal(text, other);
    free(text);
    free(other);
}

static void assert_file_contains(const char *path, const char *part)
{
    char *text = read_file(path);
    assert_contains(text, part);
    free(text);
}

TEST(shards_give_the_whole_run_byte_for_byte)
{
    save_shards();
    sample_run(&report, DEVICES, 0, 0);
    save("whole");
    assert_int_equal(merge("2,0,1", "merged"), 0);
    assert_same("merged", "whole");
    assert_int_equal(merge("2,0", "some"), 0);
    assert_file_contains("some", "\"partial\": true");
    assert_int_equal(merge("1,some", "merged"), 0);
    assert_same("merged", "whole");
    assert_refused(merge("whole,whole", NULL), "count twice");
}

TEST(strangers_and_repeats_are_refused)
{
    save_shards();
    assert_refused(merge("0,1,0", NULL), "0: shard 0/3 is given twice");
    sample_run(&report, DEVICES, 1, 3);
    report.program.hash[0]++;
    save("other");
    assert_refused(merge("0,other", NULL), "program differs");
    sample_run(&report, DEVICES, 1, 3);
    assert_int_equal(sc_link_parse("ble", &report.link, &failure), 0);
    save("other");
    assert_refused(merge("0,other", NULL), "link differs");
    sample_run(&report, DEVICES, 1, 2);
    save("other");
    assert_refused(merge("0,other", NULL), "number of shards");
    save_comparison("other", 1);
    assert_refused(merge("0,other", NULL), "runs and comparisons");
}

TEST(an_interrupted_shard_makes_the_run_partial)
{
    save_shards();
    sample_run(&report, DEVICES, 1, 3);
    report.interrupted = true;
    save("1");
    assert_int_equal(merge("0,1,2", "merged"), 0);
    assert_file_contains("merged", "\"partial\": true");
}

TEST(comparisons_are_set_side_by_side)
{
    save_comparison("a", 1);
    save_comparison("b", 50);
    assert_int_equal(merge("a", "again"), 0);
    assert_same("again", "a");
    assert_int_equal(merge("a,b", "both"), 0);
    assert_file_contains("both", "\"program\": \"b\"");
    assert_int_equal(merge("both", "again"), 0);
    assert_same("again", "both");
}

TEST(other_files_are_named_for_what_they_are)
{
    const char *cases[][2] = {
        {"", "not a whole JSON report"},
        {"{\"schema\": 1, \"devices\": [", "not a whole JSON report"},
        {"[1]", "not a report"},
        {"{\"schema\": 2}", "schema is 2"},
        {"{\"schema\": 1, \"link\": \"ble\", \"devices\": [{\"id\": -1}]}", "\"id\" should be"},
    };
    for (size_t i = 0; i < SC_COUNT(cases); i++) {
        assert_int_equal(sc_output_write_bytes("bad", cases[i][0], strlen(cases[i][0]), &failure),
                         0);
        assert_refused(merge("bad", NULL), cases[i][1]);
    }
    assert_refused(merge("absent", NULL), "absent: No such file");
    assert_refused(merge(".", NULL), "Is a directory");
}

/* Each member of `object`, and of its first item or inner object, gets each odd value in turn. */
static void damage_members(json_t *root, json_t *object, const json_t *odd_values)
{
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at)) {
        json_t *value = json_incref(json_object_iter_value(at));
        for (size_t i = 0; i < json_array_size(odd_values); i++) {
            json_object_iter_set(object, at, json_array_get(odd_values, i));
            assert_int_equal(json_dump_file(root, "bad", 0), 0);
            if (merge("bad", "/dev/null") < 0)
                assert_contains(failure.message, "bad: ");
        }
        json_object_iter_set_new(object, at, value);
        damage_members(root, json_is_array(value) ? json_array_get(value, 0) : value, odd_values);
    }
}

TEST(no_damaged_member_does_harm)
{
    json_t *odd_values =
        json_loads("[null, 0, -1, 9223372036854775807, 1e308, \"x\", [{}]]", 0, NULL);
    sample_run(&report, 6, 0, 3);
    save("run");
    save_comparison("comparison", 1);
    const char *paths[] = {"run", "comparison"};
    for (size_t i = 0; i < SC_COUNT(paths); i++) {
        json_t *root = json_load_file(paths[i], 0, NULL);
        assert_non_null(root);
        damage_members(root, root, odd_values);
        json_decref(root);
    }
    json_decref(odd_values);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(shards_give_the_whole_run_byte_for_byte),
        cmocka_unit_test(strangers_and_repeats_are_refused),
        cmocka_unit_test(an_interrupted_shard_makes_the_run_partial),
        cmocka_unit_test(comparisons_are_set_side_by_side),
        cmocka_unit_test(other_files_are_named_for_what_they_are),
        cmocka_unit_test(no_damaged_member_does_harm),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, remove_scratch_folder);
}
