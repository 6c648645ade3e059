#include <string.h>

#include "shared/guest_calls/semihosting.h"
#include "tests/unit/guest_calls/fake_device.h"

enum {
    MODE_READ = 0,
    MODE_WRITE = 4,
    MODE_APPEND = 8,
    MODE_COUNT = 12
};

static int32_t open_file(const char *name, uint32_t mode)
{
    return SEMIHOSTING(SC_SYS_OPEN, put_text(PATH_AT, name), mode, (uint32_t)strlen(name));
}

static uint32_t call_with(uint32_t number, uint32_t argument)
{
    return sc_calls_semihosting(&device.calls, number, argument);
}

static void reads_and_writes_answer_with_what_is_left(void **state)
{
    (void)state;
    assert_int_equal(open_file("digits", MODE_APPEND + 2), 3);
    assert_int_equal(SEMIHOSTING(SC_SYS_WRITE, 3, put_text(DATA_AT, "ab"), 2), 0);
    assert_int_equal(SEMIHOSTING(SC_SYS_FLEN, 3), 12);
    assert_int_equal(SEMIHOSTING(SC_SYS_SEEK, 3, 8), 0);
    assert_int_equal(SEMIHOSTING(SC_SYS_READ, 3, DATA_AT, 10), 6);
    assert_string_equal(text_at(DATA_AT), "89ab");
    assert_int_equal(SEMIHOSTING(SC_SYS_ISTTY, 3), 0);
    assert_int_equal(SEMIHOSTING(SC_SYS_CLOSE, 3), 0);
    assert_int_equal(SEMIHOSTING(SC_SYS_WRITE, 3, DATA_AT, 2), 2);
    assert_int_equal(call_with(SC_SYS_ERRNO, 0), SC_EBADF);
}

static void a_failure_is_kept_for_errno(void **state)
{
    (void)state;
    assert_int_equal(open_file("none", MODE_READ), -1);
    assert_int_equal(open_file("digits", MODE_READ), 3);
    assert_int_equal(call_with(SC_SYS_ERRNO, 0), SC_ENOENT);
    assert_int_equal(open_file("digits", MODE_COUNT), -1);
    assert_int_equal(call_with(SC_SYS_ERRNO, 0), SC_EINVAL);
    assert_int_equal(SEMIHOSTING(SC_SYS_SYSTEM, 0), -1);
    assert_int_equal(call_with(SC_SYS_ERRNO, 0), SC_EPERM);
}

static void two_names_are_no_files(void **state)
{
    (void)state;
    assert_int_equal(open_file(":tt", MODE_APPEND), 3);
    assert_int_equal(SEMIHOSTING(SC_SYS_ISTTY, 3), 1);
    SEMIHOSTING(SC_SYS_WRITE, 3, put_text(DATA_AT, "oops"), 4);
    assert_string_equal(device.output[SC_STDERR], "oops");
    assert_int_equal(open_file(":semihosting-features", MODE_WRITE), -1);
    assert_int_equal(open_file(":semihosting-features", MODE_READ), 4);
    assert_int_equal(SEMIHOSTING(SC_SYS_READ, 4, DATA_AT, 8), 3);
    assert_string_equal(text_at(DATA_AT), "SHFB\3");
}

static void the_console_needs_no_handle(void **state)
{
    (void)state;
    SEMIHOSTING(SC_SYS_CLOSE, SC_STDIN);
    SEMIHOSTING(SC_SYS_CLOSE, SC_STDOUT);
    call_with(SC_SYS_WRITE0, put_text(DATA_AT, "more text than one buffer holds"));
    call_with(SC_SYS_WRITEC, DATA_AT);
    assert_string_equal(device.output[SC_STDOUT], "more text than one buffer holdsm");
    device.input = "x";
    assert_int_equal(call_with(SC_SYS_READC, 0), 'x');
    assert_int_equal(device.ends, 0);
    call_with(SC_SYS_READC, 0);
    assert_true(device.ends == 1 && device.end_reason == SC_CALL_END_OF_INPUT);
}

static void a_call_that_lacks_bytes_has_no_effect(void **state)
{
    (void)state;
    device.absent = DATA_AT + 30;
    call_with(SC_SYS_WRITE0, put_text(DATA_AT, "more text than one buffer holds"));
    assert_string_equal(device.output[SC_STDOUT], "");
    device.absent = BLOCK_AT + 4;
    SEMIHOSTING(SC_SYS_EXIT_EXTENDED, SC_SYS_APPLICATION_EXIT, 3);
    assert_int_equal(device.ends, 0);
}

static void files_are_renamed_and_removed(void **state)
{
    (void)state;
    assert_int_equal(SEMIHOSTING(SC_SYS_TMPNAM, OTHER_PATH_AT, 0x1a7, 12), -1);
    assert_int_equal(SEMIHOSTING(SC_SYS_TMPNAM, OTHER_PATH_AT, 0x1a7, 13), 0);
    assert_int_equal(SEMIHOSTING(SC_SYS_RENAME, put_text(PATH_AT, "digits"), 6, OTHER_PATH_AT, 12),
                     0);
    assert_non_null(find_file("guest-a7.tmp"));
    assert_int_equal(SEMIHOSTING(SC_SYS_REMOVE, PATH_AT, 6), -1);
    assert_int_equal(SEMIHOSTING(SC_SYS_REMOVE, OTHER_PATH_AT, 12), 0);
}

static void the_command_line_lacks_the_programs_name(void **state)
{
    (void)state;
    assert_int_equal(SEMIHOSTING(SC_SYS_GET_CMDLINE, DATA_AT, 7), -1);
    assert_int_equal(SEMIHOSTING(SC_SYS_GET_CMDLINE, DATA_AT, 8), 0);
    assert_string_equal(text_at(DATA_AT), "one two");
    assert_int_equal(word_at(BLOCK_AT + 4), 7);
    device.process.argument_bytes = sizeof "guest";
    assert_int_equal(SEMIHOSTING(SC_SYS_GET_CMDLINE, DATA_AT, 1), 0);
    assert_string_equal(text_at(DATA_AT), "");
}

static void each_clock_has_its_unit(void **state)
{
    (void)state;
    device.now = (struct sc_call_time){5000, 123456789};
    assert_int_equal(call_with(SC_SYS_CLOCK, 0), 500012);
    assert_int_equal(call_with(SC_SYS_TIME, 0), 1704072200);
    assert_int_equal(call_with(SC_SYS_TICKFREQ, 0), 1000000);
    call_with(SC_SYS_ELAPSED, DATA_AT);
    assert_int_equal((uint64_t)word_at(DATA_AT + 4) << 32 | word_at(DATA_AT), 5000123456);
}

static void exits_and_unknown_calls_end_the_run(void **state)
{
    (void)state;
    SEMIHOSTING(SC_SYS_EXIT_EXTENDED, SC_SYS_APPLICATION_EXIT, 3);
    assert_true(device.end_reason == SC_CALL_EXIT && device.end_value == 3);
    call_with(SC_SYS_EXIT, SC_SYS_APPLICATION_EXIT);
    assert_int_equal(device.end_value, 0);
    call_with(SC_SYS_EXIT, 0x20023);
    assert_int_equal(device.end_value, 1);
    call_with(0x77, 0);
    assert_true(device.end_reason == SC_CALL_UNKNOWN_SEMIHOSTING && device.end_value == 0x77);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(reads_and_writes_answer_with_what_is_left, use_buffers),
        cmocka_unit_test_setup(reads_and_writes_answer_with_what_is_left, use_memory_in_place),
        cmocka_unit_test_setup(a_failure_is_kept_for_errno, use_buffers),
        cmocka_unit_test_setup(two_names_are_no_files, use_buffers),
        cmocka_unit_test_setup(two_names_are_no_files, use_memory_in_place),
        cmocka_unit_test_setup(the_console_needs_no_handle, use_buffers),
        cmocka_unit_test_setup(the_console_needs_no_handle, use_memory_in_place),
        cmocka_unit_test_setup(a_call_that_lacks_bytes_has_no_effect, use_buffers),
        cmocka_unit_test_setup(files_are_renamed_and_removed, use_buffers),
        cmocka_unit_test_setup(files_are_renamed_and_removed, use_memory_in_place),
        cmocka_unit_test_setup(the_command_line_lacks_the_programs_name, use_buffers),
        cmocka_unit_test_setup(each_clock_has_its_unit, use_buffers),
        cmocka_unit_test_setup(exits_and_unknown_calls_end_the_run, use_buffers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
