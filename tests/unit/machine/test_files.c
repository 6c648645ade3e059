#include "tests/unit/unit.h"

#include <errno.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "shared/guest_calls/paths.h"
#include "shared/machine/files.h"

static int remove_path(struct sc_files *files, const char *path)
{
    return files->handles.ops->remove_file(files, sc_guest_path_from(path), false);
}

static int rename_path(struct sc_files *files, const char *from, const char *to)
{
    return files->handles.ops->rename_file(files, sc_guest_path_from(from), sc_guest_path_from(to));
}

static void put(struct sc_files *files, const char *path, uint32_t flags, const char *text)
{
    int handle = sc_handles_open(&files->handles, sc_guest_path_from(path), SC_OPEN_WRITE | flags);
    assert_true(handle > SC_STDERR);
    assert_int_equal(
        sc_handles_write(&files->handles, (uint32_t)handle, text, (uint32_t)strlen(text)),
        strlen(text));
    assert_int_equal(sc_handles_close(&files->handles, (uint32_t)handle), 0);
}

static void assert_holds(struct sc_files *files, const char *path, const char *expected)
{
    char text[32] = "";
    int handle = sc_handles_open(&files->handles, sc_guest_path_from(path), SC_OPEN_READ);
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
            assert_true(
                sc_handles_open(&files.handles, sc_guest_path_from(paths[i]), SC_OPEN_READ) < 0);
            assert_true(sc_handles_open(&files.handles, sc_guest_path_from(paths[i]),
                                        SC_OPEN_WRITE | SC_OPEN_CREATE | SC_OPEN_TRUNCATE) < 0);
            assert_true(remove_path(&files, paths[i]) < 0);
            assert_true(files.handles.ops->make_folder(&files, sc_guest_path_from(paths[i])) < 0);
            assert_true(rename_path(&files, "old", paths[i]) < 0);
            assert_true(rename_path(&files, paths[i], "taken") < 0);
        }
        assert_true(sc_handles_open(&files.handles, sc_guest_path_from("link"), SC_OPEN_READ) < 0);
        assert_int_equal(sc_handles_open(&files.handles, sc_guest_path_from("sub"), SC_OPEN_READ),
                         -EISDIR);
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
    assert_int_equal(sc_handles_open(&files.handles, sc_guest_path_from("old"),
                                     SC_OPEN_WRITE | SC_OPEN_CREATE | SC_OPEN_EXCLUSIVE),
                     -EEXIST);
    assert_int_equal(sc_handles_open(&files.handles, sc_guest_path_from("none/new"),
                                     SC_OPEN_WRITE | SC_OPEN_CREATE),
                     -ENOENT);
    assert_int_equal(rename_path(&files, "old", "sub/moved"), 0);
    assert_holds(&files, "sub/moved", "older");
    assert_int_equal(sc_handles_open(&files.handles, sc_guest_path_from("old"), SC_OPEN_READ),
                     -ENOENT);
    assert_int_equal(remove_path(&files, "sub/new"), 0);
    assert_int_equal(remove_path(&files, "sub/new"), -ENOENT);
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

/* Each name, with its type as a letter. */
static void assert_lists(struct sc_files *files, const char *path, const char *expected)
{
    char text[128] = "";
    struct sc_file_status status;
    const char *name;
    uint32_t handle = (uint32_t)sc_handles_open(&files->handles, sc_guest_path_from(path),
                                                SC_OPEN_READ | SC_OPEN_ALLOW_FOLDER);
    int file = sc_handles_file(&files->handles, handle);
    assert_true(file >= 0);
    for (long i = 0; (name = files->handles.ops->read_folder(files, (uint32_t)file, i, &status));
         i++)
        snprintf(text + strlen(text), sizeof text - strlen(text), "%s:%c ", name,
                 status.type == SC_FILE_FOLDER ? 'd'
                 : status.type == SC_FILE_LINK ? 'l'
                                               : 'f');
    assert_string_equal(text, expected);
    sc_handles_close(&files->handles, handle);
}

static void change_folders(bool discards_changes)
{
    struct sc_files files;
    char text[16] = "";
    sc_files_init(&files, (struct sc_console){0}, "box", discards_changes);
    const struct sc_file_ops *ops = files.handles.ops;
    assert_lists(&files, ".", ".:d ..:d link:l old:f sub:d up:l ");
    assert_int_equal(ops->read_link(&files, sc_guest_path_from("up"), text, sizeof text), 2);
    assert_true(ops->remove_file(&files, sc_guest_path_from("up"), true) < 0);
    int reader = sc_handles_open(&files.handles, sc_guest_path_from("old"), SC_OPEN_READ);
    assert_int_equal(rename_path(&files, "old", "sub/kept"), 0);
    assert_int_equal(ops->make_folder(&files, sc_guest_path_from("new")), 0);
    assert_int_equal(rename_path(&files, "sub", "new/in"), 0);
    assert_int_equal(rename_path(&files, "new", "new/in/loop"), -EINVAL);
    assert_int_equal(rename_path(&files, "link", "new"), -EISDIR);
    assert_int_equal(ops->remove_file(&files, sc_guest_path_from("new"), true), -ENOTEMPTY);
    assert_int_equal(ops->enter_folder(&files, sc_guest_path_from("new/in")), 0);
    put(&files, "kept", SC_OPEN_APPEND, "er");
    assert_int_equal(sc_handles_read(&files.handles, (uint32_t)reader, text, sizeof text), 5);
    assert_lists(&files, ".", ".:d ..:d kept:f ");
    assert_lists(&files, "../..", ".:d ..:d link:l new:d up:l ");
    assert_int_equal(remove_path(&files, "../../../outside"), -EACCES);
    assert_holds(&files, "/guest/new/in/kept", "older");
    sc_files_free(&files);
}

static void discarded_changes_to_folders_look_real(void **state)
{
    (void)state;
    change_folders(true);
    assert_int_equal(access("box/new", F_OK), -1);
    change_folders(false);
    assert_int_equal(access("box/new/in/kept", F_OK), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(discarded_changes_to_folders_look_real, make_folder,
                                        remove_folder),
        cmocka_unit_test_setup_teardown(paths_stay_inside, make_folder, remove_folder),
        cmocka_unit_test_setup_teardown(discarded_changes_look_real_to_the_guest, make_folder,
                                        remove_folder),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
