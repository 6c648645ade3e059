#include "shared/machine/sandbox.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/openat2.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "shared/guest_calls/text.h"

enum {
    NEW_FILE_MODE = 0666,
    GUEST_FLAGS = O_ACCMODE | O_CREAT | O_EXCL | O_TRUNC
};

/* What the guest has done to a path whose changes are discarded. */
struct sc_shadow {
    char *path;
    int fd; /* a nameless file with its content, or -1 if it was removed */
};

void sc_sandbox_init(struct sc_sandbox *sandbox, const char *dir, bool discards_changes)
{
    *sandbox = (struct sc_sandbox){.dir = sc_copy_text(dir ? dir : "."),
                                   .discards_changes = discards_changes};
}

void sc_sandbox_free(struct sc_sandbox *sandbox)
{
    for (size_t i = 0; i < sandbox->shadows.count; i++) {
        if (sandbox->shadows.items[i].fd >= 0)
            close(sandbox->shadows.items[i].fd);
        free(sandbox->shadows.items[i].path);
    }
    free(sandbox->shadows.items);
    free(sandbox->dir);
    *sandbox = (struct sc_sandbox){0};
}

static int or_errno(long result)
{
    return result < 0 ? -errno : (int)result;
}

/* Drops empty and `.` parts, so that a file has one spelling. Refuses `..` and absolute paths. */
static int clean_path(const char *path, char clean[PATH_MAX])
{
    if (strlen(path) >= PATH_MAX)
        return -ENAMETOOLONG;
    if (!sc_path_stays_inside(path))
        return -EACCES;
    size_t used = 0;
    for (size_t length; *path; path += length + (path[length] == '/')) {
        length = strcspn(path, "/");
        if (length == 0 || (length == 1 && path[0] == '.'))
            continue;
        if (used)
            clean[used++] = '/';
        memcpy(clean + used, path, length);
        used += length;
    }
    clean[used] = '\0';
    return used ? 0 : -ENOENT;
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

static int open_regular(struct sc_sandbox *sandbox, const char *path, int flags)
{
    /* Without O_NONBLOCK, a named pipe would hold up every device on this thread. */
    int fd = open_beneath(sandbox, path, flags | O_NONBLOCK | O_NOCTTY);
    struct stat status = {0};
    if (fd < 0 || (fstat(fd, &status) == 0 && S_ISREG(status.st_mode)))
        return fd;
    close(fd);
    return S_ISDIR(status.st_mode) ? -EISDIR : -EACCES;
}

/* Opens the folder that holds `path`, and points `*name` at the last part. */
static int open_parent(struct sc_sandbox *sandbox, const char *path, const char **name)
{
    const char *slash = strrchr(path, '/');
    char parent[PATH_MAX] = ".";
    if (slash)
        snprintf(parent, sizeof parent, "%.*s", (int)(slash - path), path);
    *name = slash ? slash + 1 : path;
    return open_beneath(sandbox, parent, O_PATH | O_DIRECTORY);
}

static int check_parent(struct sc_sandbox *sandbox, const char *path)
{
    const char *name;
    int parent = open_parent(sandbox, path, &name);
    return parent < 0 ? parent : or_errno(close(parent));
}

static struct sc_shadow *find_shadow(const struct sc_sandbox *sandbox, const char *path)
{
    for (size_t i = 0; i < sandbox->shadows.count; i++)
        if (strcmp(sandbox->shadows.items[i].path, path) == 0)
            return &sandbox->shadows.items[i];
    return NULL;
}

/* Takes over `fd`. */
static void set_shadow(struct sc_sandbox *sandbox, const char *path, int fd)
{
    struct sc_shadow *shadow = find_shadow(sandbox, path);
    if (!shadow) {
        SC_PUSH(sandbox->shadows, (struct sc_shadow){sc_copy_text(path), fd});
        return;
    }
    if (shadow->fd >= 0)
        close(shadow->fd);
    shadow->fd = fd;
}

static int duplicate(int fd)
{
    return or_errno(fcntl(fd, F_DUPFD_CLOEXEC, 0));
}

/* Opens what the guest now sees at `path`. */
static int open_current(struct sc_sandbox *sandbox, const char *path)
{
    const struct sc_shadow *shadow = find_shadow(sandbox, path);
    if (!shadow)
        return open_regular(sandbox, path, O_RDONLY);
    return shadow->fd < 0 ? -ENOENT : duplicate(shadow->fd);
}

/* A nameless file with the content of `source`, or empty if that is negative. */
static int copy_to_nameless(int source)
{
    FILE *file = tmpfile();
    if (!file)
        return -errno;
    int fd = duplicate(fileno(file));
    fclose(file);
    off_t position = 0;
    for (int count = 1; source >= 0 && fd >= 0 && count > 0;) {
        count = or_errno(sendfile(fd, source, &position, 1 << 20));
        if (count < 0) {
            close(fd);
            return count;
        }
    }
    return fd;
}

/* Makes sure that `path` has a shadow that may be written, given the file now there or an error. */
static int make_shadow(struct sc_sandbox *sandbox, const char *path, int current, int flags)
{
    if (current >= 0 && flags & O_CREAT && flags & O_EXCL)
        return -EEXIST;
    if (current >= 0 && find_shadow(sandbox, path))
        return flags & O_TRUNC ? or_errno(ftruncate(current, 0)) : 0;
    int error = current == -ENOENT && flags & O_CREAT ? check_parent(sandbox, path) : current;
    int fd = error < 0 ? error : copy_to_nameless(flags & O_TRUNC ? -1 : current);
    if (fd >= 0)
        set_shadow(sandbox, path, fd);
    return SC_MIN(fd, 0);
}

static int open_discarding(struct sc_sandbox *sandbox, const char *path, int flags)
{
    int current = open_current(sandbox, path);
    if (flags == O_RDONLY)
        return current;
    int error = make_shadow(sandbox, path, current, flags);
    if (current >= 0)
        close(current);
    return error < 0 ? error : open_current(sandbox, path);
}

int sc_sandbox_open(struct sc_sandbox *sandbox, const char *path, int flags)
{
    char clean[PATH_MAX];
    int error = clean_path(path, clean);
    if (error < 0)
        return error;
    flags &= GUEST_FLAGS;
    return sandbox->discards_changes ? open_discarding(sandbox, clean, flags)
                                     : open_regular(sandbox, clean, flags);
}

static int remove_discarding(struct sc_sandbox *sandbox, const char *path)
{
    int current = open_current(sandbox, path);
    if (current < 0)
        return current;
    close(current);
    set_shadow(sandbox, path, -1);
    return 0;
}

int sc_sandbox_remove(struct sc_sandbox *sandbox, const char *path)
{
    char clean[PATH_MAX];
    int result = clean_path(path, clean);
    if (result < 0)
        return result;
    if (sandbox->discards_changes)
        return remove_discarding(sandbox, clean);
    const char *name;
    int parent = open_parent(sandbox, clean, &name);
    if (parent < 0)
        return parent;
    result = or_errno(unlinkat(parent, name, 0));
    close(parent);
    return result;
}

static int rename_discarding(struct sc_sandbox *sandbox, const char *from, const char *to)
{
    int error = check_parent(sandbox, to);
    int fd = error < 0 ? error : open_discarding(sandbox, from, O_RDWR);
    if (fd < 0)
        return fd;
    set_shadow(sandbox, from, -1);
    set_shadow(sandbox, to, fd);
    return 0;
}

int sc_sandbox_rename(struct sc_sandbox *sandbox, const char *from, const char *to)
{
    char clean_from[PATH_MAX], clean_to[PATH_MAX];
    int result = clean_path(from, clean_from);
    if (result == 0)
        result = clean_path(to, clean_to);
    if (result < 0)
        return result;
    if (sandbox->discards_changes)
        return rename_discarding(sandbox, clean_from, clean_to);
    const char *from_name, *to_name;
    int from_dir = open_parent(sandbox, clean_from, &from_name);
    if (from_dir < 0)
        return from_dir;
    int to_dir = open_parent(sandbox, clean_to, &to_name);
    result = to_dir < 0 ? to_dir : or_errno(renameat(from_dir, from_name, to_dir, to_name));
    close(from_dir);
    if (to_dir >= 0)
        close(to_dir);
    return result;
}
