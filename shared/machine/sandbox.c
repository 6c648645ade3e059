#include "shared/machine/sandbox.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/openat2.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "shared/machine/file_paths.h"

enum {
    NEW_FILE_MODE = 0666,
    NEW_FOLDER_MODE = 0777,
};

void sc_sandbox_init(struct sc_sandbox *sandbox, const char *dir)
{
    *sandbox = (struct sc_sandbox){.dir = sc_copy_text(dir ? dir : ".")};
}

void sc_sandbox_free(struct sc_sandbox *sandbox)
{
    free(sandbox->dir);
    *sandbox = (struct sc_sandbox){0};
}

static int or_errno(long result)
{
    return result < 0 ? -errno : (int)result;
}

/* Follows no symbolic link at all. Closes `dir`. */
static int open_by_walking(int dir, const char *path, int flags)
{
    char parts[PATH_MAX], *rest = parts;
    snprintf(parts, sizeof parts, "%s", path);
    while (rest && dir >= 0) {
        const char *part = strsep(&rest, "/");
        int part_flags = rest ? O_PATH | O_DIRECTORY : flags;
        int next = or_errno(openat(dir, part, part_flags | O_NOFOLLOW | O_CLOEXEC, NEW_FILE_MODE));
        close(dir);
        dir = next;
    }
    return dir;
}

/* The folder is opened anew each time, so that an idle device holds no descriptor. */
static int open_beneath(struct sc_sandbox *sandbox, const char *path, int flags)
{
    int dir = or_errno(open(sandbox->dir, O_PATH | O_DIRECTORY | O_CLOEXEC));
    if (dir < 0)
        return dir;
    if (!path[0])
        path = ".";
    if (!sandbox->lacks_openat2) {
        struct open_how how = {.flags = (unsigned)(flags | O_CLOEXEC),
                               .mode = flags & O_CREAT ? NEW_FILE_MODE : 0,
                               .resolve = RESOLVE_BENEATH | RESOLVE_NO_MAGICLINKS};
        int fd = or_errno(syscall(SYS_openat2, dir, path, &how, sizeof how));
        /* Container runtimes answer EPERM to calls that they do not know. */
        if (fd != -ENOSYS && fd != -EPERM && fd != -EAGAIN) {
            close(dir);
            return fd == -EXDEV ? -EACCES : fd;
        }
        sandbox->lacks_openat2 = fd == -ENOSYS;
    }
    return open_by_walking(dir, path, flags);
}

int sc_sandbox_open(struct sc_sandbox *sandbox, const char *path, int flags)
{
    /* Without O_NONBLOCK, a named pipe would hold up every device on this thread. */
    int fd = open_beneath(sandbox, path, flags & O_PATH ? flags : flags | O_NONBLOCK | O_NOCTTY);
    struct stat status = {0};
    if (fd < 0)
        return fd;
    fstat(fd, &status);
    bool is_unfollowed = S_ISLNK(status.st_mode) && !(flags & O_NOFOLLOW);
    if (S_ISREG(status.st_mode) || S_ISDIR(status.st_mode) || (flags & O_PATH && !is_unfollowed))
        return fd;
    close(fd);
    return -EACCES;
}

/* Opens the folder that holds `path`, and points `*name` at the last part. */
static int open_parent(struct sc_sandbox *sandbox, const char *path, const char **name)
{
    char parent[PATH_MAX];
    *name = sc_file_path_split(path, parent);
    return open_beneath(sandbox, parent, O_PATH | O_DIRECTORY);
}

int sc_sandbox_make_folder(struct sc_sandbox *sandbox, const char *path)
{
    const char *name;
    int parent = open_parent(sandbox, path, &name);
    if (parent < 0)
        return parent;
    int result = or_errno(mkdirat(parent, name, NEW_FOLDER_MODE));
    close(parent);
    return result;
}

int sc_sandbox_remove(struct sc_sandbox *sandbox, const char *path, bool is_folder)
{
    const char *name;
    int parent = open_parent(sandbox, path, &name);
    if (parent < 0)
        return parent;
    int result = or_errno(unlinkat(parent, name, is_folder ? AT_REMOVEDIR : 0));
    close(parent);
    return result;
}

int sc_sandbox_rename(struct sc_sandbox *sandbox, const char *from, const char *to)
{
    const char *from_name, *to_name;
    int from_dir = open_parent(sandbox, from, &from_name);
    if (from_dir < 0)
        return from_dir;
    int to_dir = open_parent(sandbox, to, &to_name);
    int result = to_dir < 0 ? to_dir : or_errno(renameat(from_dir, from_name, to_dir, to_name));
    close(from_dir);
    if (to_dir >= 0)
        close(to_dir);
    return result;
}

void sc_sandbox_list(struct sc_sandbox *sandbox, const char *path, sc_names *names)
{
    int fd = open_beneath(sandbox, path, O_RDONLY | O_DIRECTORY);
    if (fd < 0)
        return;
    DIR *folder = fdopendir(fd);
    if (!folder) {
        close(fd);
        return;
    }
    for (const struct dirent *entry; (entry = readdir(folder));) {
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
            SC_PUSH(*names, sc_copy_text(entry->d_name));
    }
    closedir(folder);
}
