#include "tests/unit/unit.h"

#include <stdlib.h>

#include "planner/profile/profile.h"
#include "planner/profile/recorder.h"

enum {
    START = 0x100,
    TASK = 0x200,
    OTHER_TASK = 0x300,
    VECTOR = 0x400,
    TRAP_RETURN = 0x420,
    HELPER = 0x500,
};

struct recording {
    struct sc_profile profile;
    struct sc_recorder recorder;
    struct sc_trace_sink sink;
};

static void go(struct recording *recording, uint32_t address)
{
    recording->sink.write(recording->sink.context, &address, 1);
}

static void note(struct recording *recording, enum sc_trace_event_kind kind, uint32_t at,
                 uint32_t to, bool is_masked)
{
    recording->sink.note(recording->sink.context, (struct sc_trace_event){kind, at, to, is_masked});
}

/* Start-up, which unmasks and jumps to the task. */
static void start(struct recording *recording)
{
    *recording = (struct recording){
        .recorder = {.paths = &recording->profile.paths, .masks.code = &recording->profile.masked}};
    recording->sink = sc_recorder_sink(&recording->recorder);
    go(recording, START);
    note(recording, SC_EVENT_MASKING, START + 8, START + 12, false);
    go(recording, TASK);
}

static void tick(struct recording *recording, uint32_t at, uint32_t resumed_at)
{
    note(recording, SC_EVENT_INTERRUPT, at, VECTOR, true);
    note(recording, SC_EVENT_TRAP_RETURN, TRAP_RETURN, resumed_at, false);
}

static void end(struct recording *recording)
{
    sc_recorder_close(&recording->recorder);
    sc_trace_free(&recording->recorder.trace);
    sc_profile_free(&recording->profile);
}

static void test_where_a_task_is_interrupted_leaves_no_mark(void **state)
{
    (void)state;
    struct recording recording;
    start(&recording);
    tick(&recording, TASK + 2, OTHER_TASK);
    tick(&recording, OTHER_TASK + 6, TASK + 2);
    tick(&recording, TASK + 4, TASK + 4);
    size_t path_count = recording.profile.paths.paths.count;
    for (uint32_t at = TASK + 6; at < TASK + 100; at += 2)
        tick(&recording, at, at);
    assert_int_equal(recording.profile.paths.paths.count, path_count);

    sc_numbers starts = sc_profile_run_starts(&recording.profile);
    const uint32_t expected[] = {START, TASK, OTHER_TASK, VECTOR};
    assert_int_equal(starts.count, SC_COUNT(expected));
    assert_memory_equal(starts.items, expected, sizeof expected);
    free(starts.items);
    end(&recording);
}

static void test_the_code_after_an_exception_starts_a_run(void **state)
{
    (void)state;
    struct recording recording;
    start(&recording);
    note(&recording, SC_EVENT_EXCEPTION, TASK + 8, VECTOR, true);
    note(&recording, SC_EVENT_TRAP_RETURN, TRAP_RETURN, TASK + 12, false);
    const struct sc_paths *paths = &recording.profile.paths;
    assert_int_equal(paths->paths.count, 2);
    assert_int_equal(paths->paths.items[0].ending.kind, SC_BREAK_EXCEPTION);
    assert_int_equal(paths->paths.items[0].ending.at, TASK + 8);
    assert_int_equal(paths->paths.items[1].ending.kind, SC_BREAK_RETURN);
    assert_int_equal(paths->addresses.items[paths->addresses.count - 1], TASK + 12);
    end(&recording);
}

static void assert_span(const struct recording *recording, size_t index, uint32_t from,
                        uint32_t last, uint64_t handlers, uint64_t sections)
{
    const struct sc_masked_span *span = &recording->profile.masked.spans.items[index];
    assert_int_equal(span->from, from);
    assert_int_equal(span->last, last);
    assert_int_equal(span->handlers, handlers);
    assert_int_equal(span->sections, sections);
}

static void test_masked_code_leaves_out_start_up_and_shut_down(void **state)
{
    (void)state;
    struct recording recording;
    start(&recording);
    tick(&recording, TASK, TASK);
    tick(&recording, TASK + 2, TASK + 2);
    note(&recording, SC_EVENT_MASKING, TASK + 4, TASK + 8, true);
    go(&recording, HELPER);
    note(&recording, SC_EVENT_MASKING, HELPER + 4, HELPER + 8, false);
    go(&recording, OTHER_TASK);
    note(&recording, SC_EVENT_MASKING, OTHER_TASK, OTHER_TASK + 4, true);
    go(&recording, START);

    assert_int_equal(recording.profile.masked.spans.count, 4);
    assert_span(&recording, 0, VECTOR, TRAP_RETURN, 2, 0);
    assert_span(&recording, 1, TASK + 8, UINT32_MAX, 0, 1);
    assert_span(&recording, 2, HELPER, HELPER + 4, 0, 1);
    assert_span(&recording, 3, OTHER_TASK + 4, UINT32_MAX, 0, 0);
    end(&recording);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_where_a_task_is_interrupted_leaves_no_mark),
        cmocka_unit_test(test_the_code_after_an_exception_starts_a_run),
        cmocka_unit_test(test_masked_code_leaves_out_start_up_and_shut_down),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
