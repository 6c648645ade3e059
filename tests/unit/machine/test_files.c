#include "tests/unit/unit.h"

#include <errno.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "shared/machine/files.h"

static void put(struct sc_files *files, const char *path, uint32_t flags, const char *text)
{
    int handle = sc_handles_open(&files->handles, path, SC_OPEN_WRITE | flags);
    assert_true(handle > SC_STDERR);
    assert_int_equal(
        sc_handles_write(&files->handles, (uint32_t)handle, text, (uint32_t)strlen(text)),
        strlen(text));
    assert_int_equal(sc_handles_close(&files->handles, (uint32_t)handle), 0);
}

static void assert_holds(struct sc_files *files, const char *path, const char *expected)
{
    char text[32] = "";
    int handle = sc_handles_open(&files->handles, path, SC_OPEN_READ);
    assert_true(handle > SC_STDERR);
    sc_handles_read(&files->handles, (uint32_t)handle, text, sizeof text - 1);
    assert_string_equal(text, expected);
    assert_int_equal(sc_handles_write(&files->handles, (uint32_t)handle, "x", 1), -EBADF);
    sc_handles_close(&files->handles, (uint32_t)handle);
}

/* A new current folder with `outside`, and `box` with `old`, `sub` and two links that leave it. */
static int make_folder(void **state)
{
    char *folder = sc_copy_text("/tmp/softcache-files-XXXXXX");
    *state = folder;
    if (!mkdtemp(folder) || chdir(folder) || mkdir("box", 0700) || mkdir("box/sub", 0700) ||
        symlink("../outside", "box/link") || symlink("..", "box/up"))
        return -1;
    struct sc_files files;
    sc_files_init(&files, (struct sc_console){0}, NULL, false);
    put(&files, "outside", SC_OPEN_CREATE, "private");
    put(&files, "box/old", SC_OPEN_CREATE, "old");
    sc_files_free(&files);
    return 0;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

static int remove_folder(void **state)
{
    int result = chdir("/") || nftw(*state, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    free(*state);
    return result;
}

static void paths_stay_inside(void **state)
{
    char absolute[64];
    snprintf(absolute, sizeof absolute, "%s/outside", (char *)*state);
    const char *const paths[] = {"../outside", "sub/../../outside", absolute, "up/outside",
                                 "up/new"};
    for (int mode = 0; mode < 4; mode++) {
        struct sc_files files;
        sc_files_init(&files, (struct sc_console){0}, "box", mode & 1);
        files.sandbox.lacks_openat2 = mode & 2;
        for (size_t i = 0; i < SC_COUNT(paths); i++) {
            assert_true(sc_handles_open(&files.handles, paths[i], SC_OPEN_READ) < 0);
            assert_true(sc_handles_open(&files.handles, paths[i],
                                        SC_OPEN_WRITE | SC_OPEN_CREATE | SC_OPEN_TRUNCATE) < 0);
            assert_true(sc_sandbox_remove(&files.sandbox, paths[i]) < 0);
            assert_true(sc_sandbox_rename(&files.sandbox, "old", paths[i]) < 0);
            assert_true(sc_sandbox_rename(&files.sandbox, paths[i], "taken") < 0);
        }
        assert_true(sc_handles_open(&files.handles, "link", SC_OPEN_READ) < 0);
        assert_int_equal(sc_handles_open(&files.handles, "sub", SC_OPEN_READ), -EISDIR);
        assert_holds(&files, "./old", "old");
        sc_files_free(&files);
    }
}

static void change_files(bool discards_changes)
{
    struct sc_files files;
    sc_files_init(&files, (struct sc_console){0}, "box", discards_changes);
    put(&files, "old", SC_OPEN_APPEND, "er");
    put(&files, "sub/new", SC_OPEN_CREATE, "long text");
    put(&files, "sub//new", SC_OPEN_TRUNCATE, "new");
    assert_holds(&files, "./sub/new", "new");
    assert_int_equal(
        sc_handles_open(&files.handles, "old", SC_OPEN_WRITE | SC_OPEN_CREATE | SC_OPEN_EXCLUSIVE),
        -EEXIST);
    assert_int_equal(sc_handles_open(&files.handles, "none/new", SC_OPEN_WRITE | SC_OPEN_CREATE),
                     -ENOENT);
    assert_int_equal(sc_sandbox_rename(&files.sandbox, "old", "sub/moved"), 0);
    assert_holds(&files, "sub/moved", "older");
    assert_int_equal(sc_handles_open(&files.handles, "old", SC_OPEN_READ), -ENOENT);
    assert_int_equal(sc_sandbox_remove(&files.sandbox, "sub/new"), 0);
    assert_int_equal(sc_sandbox_remove(&files.sandbox, "sub/new"), -ENOENT);
    sc_files_free(&files);
}

static void discarded_changes_look_real_to_the_guest(void **state)
{
    (void)state;
    change_files(true);
    assert_int_equal(access("box/sub/moved", F_OK), -1);
    change_files(false);
    assert_int_equal(access("box/sub/moved", F_OK), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(paths_stay_inside, make_folder, remove_folder),
        cmocka_unit_test_setup_teardown(discarded_changes_look_real_to_the_guest, make_folder,
                                        remove_folder),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
