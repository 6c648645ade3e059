#include <string.h>

#include "shared/guest_calls/text.h"
#include "tests/unit/guest_calls/fake_device.h"

/* Written out again, so that a slip in the table shows. */
enum {
    UNLINKAT = 35,
    FACCESSAT = 48,
    OPENAT = 56,
    CLOSE = 57,
    SEEK = 62,
    READ = 63,
    WRITE = 64,
    READV = 65,
    WRITEV = 66,
    FSTATAT = 79,
    FSTAT = 80,
    EXIT = 93,
    KILL = 129,
    TGKILL = 131,
    TIMES = 153,
    GETTIMEOFDAY = 169,
    BRK = 214,
    MUNMAP = 215,
    MMAP = 222,
    RENAMEAT2 = 276,
    CLOCK_GETTIME = 403,
    CLOCK_NANOSLEEP = 407,
    NEWLIB_OPEN = 1024,
};

enum {
    WRITE_ONLY = 1,
    CREATE = 0x40,
    EXCLUSIVE = 0x80,
    TRUNCATE = 0x200,
    APPEND = 0x400,
    ANONYMOUS = 0x22,
};

static const uint32_t here = (uint32_t)-100;
static const char long_text[] = "This is longer than two of the device's buffers together.";

static int32_t open_file(const char *name, uint32_t flags)
{
    return LINUX(OPENAT, here, put_text(PATH_AT, name), flags);
}

static uint32_t put_words(uint32_t a, uint32_t b, uint32_t c, uint32_t d)
{
    memcpy(device.bytes + BLOCK_AT, (uint32_t[]){a, b, c, d}, 16);
    return BLOCK_AT;
}

static void a_file_is_written_and_read_back(void **state)
{
    (void)state;
    assert_int_equal(open_file("new", WRITE_ONLY | CREATE), 3);
    assert_int_equal(LINUX(WRITE, 3, put_text(DATA_AT, long_text), sizeof long_text),
                     sizeof long_text);
    assert_int_equal(LINUX(READ, 3, DATA_AT, 1), -SC_EBADF);
    assert_int_equal(open_file("new", 0), 4);
    assert_int_equal(LINUX(READ, 4, DATA_AT + 200, 100), sizeof long_text);
    assert_string_equal(text_at(DATA_AT + 200), long_text);
    assert_int_equal(LINUX(READ, 4, DATA_AT, 100), 0);
    assert_int_equal(LINUX(WRITE, 4, DATA_AT, 1), -SC_EBADF);
    /* A full file takes what fits, and fails only when nothing does. */
    assert_int_equal(LINUX(WRITE, 3, DATA_AT, 200), FILE_BYTES - sizeof long_text);
    assert_int_equal(LINUX(WRITE, 3, DATA_AT, 1), -SC_EIO);
}

static void both_kinds_of_flags_reach_the_files(void **state)
{
    (void)state;
    assert_int_equal(open_file("digits", WRITE_ONLY | CREATE | EXCLUSIVE | TRUNCATE), -SC_EEXIST);
    assert_int_equal(LINUX(NEWLIB_OPEN, PATH_AT, WRITE_ONLY | 0x200 | 0x800), -SC_EEXIST);
    assert_int_equal(open_file("digits", 3), -SC_EINVAL);
    assert_int_equal(LINUX(OPENAT, 5, PATH_AT), -SC_EBADF);
    assert_int_equal(open_file("digits", WRITE_ONLY | APPEND), 3);
    assert_int_equal(LINUX(NEWLIB_OPEN, PATH_AT, WRITE_ONLY | 0x8), 4);
    LINUX(WRITE, 3, put_text(DATA_AT, "ab"), 1);
    LINUX(WRITE, 4, DATA_AT + 1, 1);
    assert_string_equal(find_file("digits")->bytes, "0123456789ab");
    assert_int_equal(LINUX(NEWLIB_OPEN, PATH_AT, WRITE_ONLY | 0x400), 5);
    assert_int_equal(find_file("digits")->size, 0);
}

static void handles_run_out_and_are_used_again(void **state)
{
    (void)state;
    for (int handle = 3; handle < HANDLE_COUNT; handle++)
        assert_int_equal(open_file("digits", 0), handle);
    assert_int_equal(open_file("digits", 0), -SC_EMFILE);
    assert_int_equal(find_file("digits")->opens, HANDLE_COUNT - 3);
    assert_int_equal(LINUX(CLOSE, SC_STDOUT), 0);
    assert_int_equal(LINUX(CLOSE, SC_STDOUT), -SC_EBADF);
    assert_int_equal(LINUX(CLOSE, HANDLE_COUNT), -SC_EBADF);
    assert_int_equal(open_file("digits", 0), SC_STDOUT);
}

static void vectors_are_moved_in_order(void **state)
{
    (void)state;
    open_file("digits", 0);
    assert_int_equal(LINUX(READV, 3, put_words(DATA_AT + 7, 3, DATA_AT, 50), 2), 10);
    assert_int_equal(LINUX(WRITEV, SC_STDERR, put_words(DATA_AT + 5, 5, DATA_AT, 2), 2), 7);
    assert_string_equal(device.output[SC_STDERR], "8901234");
    assert_int_equal(LINUX(WRITEV, SC_STDERR, BLOCK_AT, 1025), -SC_EINVAL);
}

static void a_call_that_lacks_bytes_has_no_effect(void **state)
{
    (void)state;
    put_text(DATA_AT, long_text);
    device.absent = DATA_AT + 50;
    assert_int_equal(LINUX(WRITE, SC_STDOUT, DATA_AT, 51), -SC_EFAULT);
    assert_int_equal(LINUX(WRITEV, SC_STDOUT, put_words(DATA_AT, 5, DATA_AT + 49, 2), 2),
                     -SC_EFAULT);
    assert_string_equal(device.output[SC_STDOUT], "");
    device.absent = BLOCK_AT + 8;
    device.input = "kept";
    assert_int_equal(LINUX(READV, SC_STDIN, put_words(DATA_AT, 2, DATA_AT, 2), 2), -SC_EFAULT);
    assert_string_equal(device.input, "kept");
    device.absent = PATH_AT + 2;
    assert_int_equal(open_file("new", CREATE), -SC_EFAULT);
    assert_null(find_file("new"));
}

static void a_path_must_fit_a_buffer(void **state)
{
    (void)state;
    assert_int_equal(open_file(&long_text[sizeof long_text - BUFFER_BYTES], 0), -SC_ENOENT);
    assert_int_equal(open_file(&long_text[sizeof long_text - BUFFER_BYTES - 1], 0),
                     -SC_ENAMETOOLONG);
}

static void seek_tells_its_two_forms_apart(void **state)
{
    (void)state;
    uint32_t on_stack = sc_process_first_sp(&device.process) + 8;
    open_file("digits", 0);
    assert_int_equal(LINUX(SEEK, 3, 4, SC_SEEK_SET), 4);
    assert_int_equal(LINUX(SEEK, 3, (uint32_t)-1, SC_SEEK_END, DATA_AT, 1), 9);
    assert_int_equal(LINUX(SEEK, 3, 0, SC_SEEK_END, MAPPED_END, 0), 10);
    assert_int_equal(LINUX(SEEK, 3, UINT32_MAX, (uint32_t)-3, DATA_AT, SC_SEEK_END), 0);
    assert_int_equal(word_at(DATA_AT), 7);
    assert_int_equal(LINUX(SEEK, 3, 0, 1, on_stack, SC_SEEK_CURRENT), 0);
    assert_int_equal(word_at(on_stack), 8);
    assert_int_equal(LINUX(SEEK, 3, (uint32_t)-9, SC_SEEK_CURRENT), -SC_EINVAL);
    assert_int_equal(LINUX(SEEK, SC_STDIN), -SC_ESPIPE);
}

static void stat_fills_104_bytes(void **state)
{
    (void)state;
    memset(device.bytes + DATA_AT, 0xff, 128);
    assert_int_equal(LINUX(FSTATAT, here, put_text(PATH_AT, "digits"), DATA_AT), 0);
    assert_int_equal(word_at(DATA_AT + 16), 0100644);
    assert_int_equal(word_at(DATA_AT + 48), 10);
    assert_int_equal(word_at(DATA_AT + 64), 1);
    assert_int_equal(word_at(DATA_AT + 100), 0);
    assert_int_equal(word_at(DATA_AT + 104), UINT32_MAX);
    assert_int_equal(find_file("digits")->opens, 0);
    assert_int_equal(LINUX(FSTAT, SC_STDOUT, DATA_AT), 0);
    assert_int_equal(word_at(DATA_AT + 16), 0020620);
    assert_int_equal(LINUX(FSTAT, SC_STDOUT, 0), -SC_EFAULT);
}

static void files_are_renamed_and_removed(void **state)
{
    (void)state;
    put_text(PATH_AT, "digits");
    put_text(OTHER_PATH_AT, "moved");
    assert_int_equal(LINUX(RENAMEAT2, here, PATH_AT, here, OTHER_PATH_AT, 2), -SC_EINVAL);
    assert_int_equal(LINUX(RENAMEAT2, here, PATH_AT, here, OTHER_PATH_AT), 0);
    assert_int_equal(LINUX(FACCESSAT, here, PATH_AT), -SC_ENOENT);
    assert_int_equal(LINUX(FACCESSAT, here, OTHER_PATH_AT), 0);
    assert_int_equal(LINUX(UNLINKAT, here, OTHER_PATH_AT), 0);
    assert_null(find_file("moved"));
}

static void only_whole_parts_of_a_path_lead_outside(void **state)
{
    (void)state;
    assert_true(sc_path_stays_inside("a..b/..c/d../..."));
    assert_false(sc_path_stays_inside("/a"));
    assert_false(sc_path_stays_inside("../a"));
    assert_false(sc_path_stays_inside("a/.."));
}

static void the_heap_and_the_mappings_never_meet(void **state)
{
    (void)state;
    assert_int_equal(LINUX(BRK, 0), HEAP_START);
    assert_int_equal(LINUX(MMAP, 0, 1, 3, ANONYMOUS), MAPPED_END - 4096);
    assert_int_equal(LINUX(BRK, MAPPED_END - 4095), HEAP_START);
    assert_int_equal(LINUX(BRK, MAPPED_END - 8191), MAPPED_END - 8191);
    assert_int_equal(LINUX(MMAP, 0, 1, 3, ANONYMOUS), -SC_ENOMEM);
    assert_int_equal(LINUX(MMAP, 0, 1, 3, 2), -SC_ENODEV);

    put_text(HEAP_START + 63, "ab");
    put_text(MAPPED_END - 4, "cd");
    assert_int_equal(LINUX(BRK, HEAP_START + 64), HEAP_START + 64);
    assert_string_equal(text_at(HEAP_START + 63), "a");
    LINUX(MUNMAP, MAPPED_END - 4096, 4096);
    assert_int_equal(word_at(MAPPED_END - 4), 0);
    assert_int_equal(LINUX(MMAP, 0, 4097, 3, ANONYMOUS), MAPPED_END - 8192);
}

static void mappings_start_on_a_page_wherever_ram_ends(void **state)
{
    (void)state;
    sc_process_lay_out(&device.process, HEAP_START, MAPPED_END + 100, MEMORY_BYTES);
    assert_int_equal(LINUX(MMAP, 0, 1, 3, ANONYMOUS), MAPPED_END - 4096);
}

static void gaps_between_mappings_are_used_again(void **state)
{
    (void)state;
    uint32_t pages[6];
    for (int i = 0; i < 6; i++)
        pages[i] = put_text((uint32_t)LINUX(MMAP, 0, 4096, 3, ANONYMOUS), "used");
    LINUX(MUNMAP, pages[0], 4096);
    LINUX(MUNMAP, pages[2], 4096);
    assert_int_equal(LINUX(MMAP, pages[2], 1, 3, ANONYMOUS | 0x10), -SC_EINVAL);
    LINUX(MUNMAP, pages[1], 4096);
    assert_int_equal(LINUX(MMAP, 0, 3 * 4096, 3, ANONYMOUS), pages[2]);
    assert_string_equal(text_at(pages[1]), "");
    assert_string_equal(text_at(pages[3]), "used");
    LINUX(MUNMAP, pages[4], 5 * 4096);
    LINUX(MUNMAP, pages[5], 4096);
    assert_int_equal(device.process.mapped_start, MAPPED_END);
}

static void dates_count_from_the_epoch(void **state)
{
    (void)state;
    device.now = (struct sc_call_time){5, 123456789};
    assert_int_equal(LINUX(CLOCK_GETTIME, 1, DATA_AT), 0);
    assert_true(word_at(DATA_AT) == 5 && word_at(DATA_AT + 8) == 123456789);
    assert_int_equal(LINUX(GETTIMEOFDAY, DATA_AT), 0);
    assert_true(word_at(DATA_AT) == 1704067205 && word_at(DATA_AT + 8) == 123456);
    assert_int_equal(LINUX(TIMES, 0), 512);
    assert_int_equal(LINUX(CLOCK_NANOSLEEP, 0, 1, put_words(1704067209, 0, 7, 0)), 0);
    assert_true(device.slept.seconds == 9 && device.slept.nanoseconds == 7 &&
                device.slept_to_deadline);
    assert_int_equal(LINUX(CLOCK_NANOSLEEP, 0, 0, put_words(2, 0, 0, 0)), 0);
    assert_true(device.slept.seconds == 2 && !device.slept_to_deadline);
    assert_int_equal(LINUX(CLOCK_NANOSLEEP, 0, 0, put_words(2, 0, 1000000000, 0)), -SC_EINVAL);
}

static void the_first_stack_is_as_under_linux(void **state)
{
    (void)state;
    uint32_t sp = sc_process_first_sp(&device.process);
    memset(device.bytes + sp, 0xff, MEMORY_BYTES - sp);
    sc_process_write_stack(&device.process, &device.memory);
    assert_true(sp % 16 == 0 && word_at(sp) == 3);
    assert_string_equal(text_at(word_at(sp + 4)), "guest");
    assert_string_equal(text_at(word_at(sp + 12)), "two");
    assert_memory_equal(device.bytes + sp + 16, ((uint32_t[]){0, 0, 6, 4096, 25, sp + 48, 0, 0}),
                        32);
    assert_true(sp + 48 + 16 <= word_at(sp + 4));
}

static void with_no_heap_the_first_unknown_calls_get_a_warning(void **state)
{
    (void)state;
    for (uint32_t turn = 0; turn < 4; turn++)
        LINUX(998 + turn % 2, 0);
    assert_int_equal(device.warnings, 2);
    assert_non_null(strstr(device.warning, "call 999,"));
    for (uint32_t number = 900; number < 920; number++)
        LINUX(number, 0);
    assert_int_equal(device.warnings, SC_PROCESS_UNKNOWN_CALLS);
}

static void only_exits_and_signals_end_the_run(void **state)
{
    (void)state;
    assert_int_equal(LINUX(999, 0), -SC_ENOSYS);
    assert_int_equal(LINUX(KILL, 1, 0), 0);
    assert_int_equal(device.ends, 0);
    LINUX(TGKILL, 1, 1, 6);
    assert_true(device.ends == 1 && device.end_value == 134);
    LINUX(EXIT, 7);
    assert_true(device.end_reason == SC_CALL_EXIT && device.end_value == 7);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(a_file_is_written_and_read_back, use_buffers),
        cmocka_unit_test_setup(a_file_is_written_and_read_back, use_memory_in_place),
        cmocka_unit_test_setup(both_kinds_of_flags_reach_the_files, use_buffers),
        cmocka_unit_test_setup(handles_run_out_and_are_used_again, use_buffers),
        cmocka_unit_test_setup(vectors_are_moved_in_order, use_buffers),
        cmocka_unit_test_setup(vectors_are_moved_in_order, use_memory_in_place),
        cmocka_unit_test_setup(a_call_that_lacks_bytes_has_no_effect, use_buffers),
        cmocka_unit_test_setup(a_path_must_fit_a_buffer, use_buffers),
        cmocka_unit_test_setup(seek_tells_its_two_forms_apart, use_buffers),
        cmocka_unit_test_setup(stat_fills_104_bytes, use_buffers),
        cmocka_unit_test_setup(files_are_renamed_and_removed, use_buffers),
        cmocka_unit_test_setup(files_are_renamed_and_removed, use_memory_in_place),
        cmocka_unit_test_setup(only_whole_parts_of_a_path_lead_outside, use_buffers),
        cmocka_unit_test_setup(the_heap_and_the_mappings_never_meet, use_buffers),
        cmocka_unit_test_setup(mappings_start_on_a_page_wherever_ram_ends, use_buffers),
        cmocka_unit_test_setup(gaps_between_mappings_are_used_again, use_buffers),
        cmocka_unit_test_setup(dates_count_from_the_epoch, use_buffers),
        cmocka_unit_test_setup(the_first_stack_is_as_under_linux, use_buffers),
        cmocka_unit_test_setup(with_no_heap_the_first_unknown_calls_get_a_warning, use_buffers),
        cmocka_unit_test_setup(only_exits_and_signals_end_the_run, use_buffers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
