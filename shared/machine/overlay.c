#include "shared/machine/overlay.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <unistd.h>

#include "shared/machine/file_paths.h"

/* What the guest has done to a path. It hides all that the sandbox has there and below. */
struct sc_shadow {
    char *path;
    enum {
        REMOVED,
        WRITTEN,
        NEW_FOLDER,
        MOVED
    } kind;
    int fd;       /* WRITTEN: a nameless file with the content */
    char *origin; /* MOVED: its path in the sandbox */
};

static int or_errno(long result)
{
    return result < 0 ? -errno : (int)result;
}

static void free_shadow(struct sc_shadow *shadow)
{
    if (shadow->kind == WRITTEN)
        close(shadow->fd);
    free(shadow->path);
    free(shadow->origin);
}

void sc_overlay_free(struct sc_overlay *overlay)
{
    for (size_t i = 0; i < overlay->shadows.count; i++)
        free_shadow(&overlay->shadows.items[i]);
    free(overlay->shadows.items);
    *overlay = (struct sc_overlay){0};
}

static void drop_shadows(struct sc_overlay *overlay, const char *path)
{
    for (size_t i = overlay->shadows.count; i-- > 0;) {
        if (sc_file_path_below(overlay->shadows.items[i].path, path)) {
            free_shadow(&overlay->shadows.items[i]);
            overlay->shadows.items[i] = overlay->shadows.items[--overlay->shadows.count];
        }
    }
}

static void set_shadow(struct sc_overlay *overlay, const char *path, struct sc_shadow shadow)
{
    drop_shadows(overlay, path);
    shadow.path = sc_copy_text(path);
    SC_PUSH(overlay->shadows, shadow);
}

/* Sets `*own` to what the guest has made at `path`, or else `real` to its path in the sandbox. */
static int resolve(const struct sc_overlay *overlay, const char *path, const struct sc_shadow **own,
                   char real[PATH_MAX])
{
    const struct sc_shadow *nearest = NULL;
    const char *rest = path;
    for (size_t i = 0; i < overlay->shadows.count; i++) {
        const char *below = sc_file_path_below(path, overlay->shadows.items[i].path);
        if (below && below > rest) {
            nearest = &overlay->shadows.items[i];
            rest = below;
        }
    }
    *own = NULL;
    if (!nearest || nearest->kind == MOVED) {
        int length = snprintf(real, PATH_MAX, "%s%s", nearest ? nearest->origin : "", rest);
        return length < PATH_MAX ? 0 : -ENAMETOOLONG;
    }
    if (nearest->kind == REMOVED || rest[0])
        return nearest->kind == WRITTEN ? -ENOTDIR : -ENOENT;
    *own = nearest;
    return 0;
}

static int duplicate(int fd)
{
    return or_errno(fcntl(fd, F_DUPFD_CLOEXEC, 0));
}

/* Opens what the guest now sees at `path`, to read it. The top stands in for a new folder. */
static int open_current(struct sc_overlay *overlay, const char *path, int flags)
{
    const struct sc_shadow *own;
    char real[PATH_MAX];
    int error = resolve(overlay, path, &own, real);
    if (error)
        return error;
    if (own && own->kind == WRITTEN)
        return flags & O_DIRECTORY ? -ENOTDIR : duplicate(own->fd);
    return sc_sandbox_open(overlay->sandbox, own ? "" : real,
                           flags & (O_PATH | O_DIRECTORY | O_NOFOLLOW));
}

/* Returns 1 for a folder and 0 for anything else. */
static int is_folder_at(struct sc_overlay *overlay, const char *path, int flags)
{
    struct stat status;
    int fd = open_current(overlay, path, O_PATH | flags);
    if (fd < 0)
        return fd;
    int result = fstat(fd, &status) ? -errno : S_ISDIR(status.st_mode);
    close(fd);
    return result;
}

static int check_parent(struct sc_overlay *overlay, const char *path)
{
    char parent[PATH_MAX];
    sc_file_path_split(path, parent);
    int found = is_folder_at(overlay, parent, O_DIRECTORY);
    return SC_MIN(found, 0);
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
static int make_writable(struct sc_overlay *overlay, const char *path, int current, int flags)
{
    const struct sc_shadow *own;
    char real[PATH_MAX];
    if (current >= 0 && flags & O_CREAT && flags & O_EXCL)
        return -EEXIST;
    if (current >= 0 && is_folder_at(overlay, path, 0) > 0)
        return -EISDIR;
    if (current >= 0 && !resolve(overlay, path, &own, real) && own)
        return flags & O_TRUNC ? or_errno(ftruncate(current, 0)) : 0;
    int error = current == -ENOENT && flags & O_CREAT ? check_parent(overlay, path) : current;
    int fd = error < 0 ? error : copy_to_nameless(flags & O_TRUNC ? -1 : current);
    if (fd >= 0)
        set_shadow(overlay, path, (struct sc_shadow){.kind = WRITTEN, .fd = fd});
    return SC_MIN(fd, 0);
}

int sc_overlay_open(struct sc_overlay *overlay, const char *path, int flags)
{
    int current = open_current(overlay, path, flags);
    if (!(flags & (O_ACCMODE | O_CREAT | O_TRUNC)))
        return current;
    int error = make_writable(overlay, path, current, flags);
    if (current >= 0)
        close(current);
    return error < 0 ? error : open_current(overlay, path, 0);
}

int sc_overlay_make_folder(struct sc_overlay *overlay, const char *path)
{
    int error =
        is_folder_at(overlay, path, O_NOFOLLOW) >= 0 ? -EEXIST : check_parent(overlay, path);
    if (!error)
        set_shadow(overlay, path, (struct sc_shadow){.kind = NEW_FOLDER});
    return error;
}

static void remove_name(sc_names *names, const char *name)
{
    for (size_t i = names->count; i-- > 0;) {
        if (strcmp(names->items[i], name) == 0) {
            free(names->items[i]);
            names->items[i] = names->items[--names->count];
            return;
        }
    }
}

void sc_overlay_list(struct sc_overlay *overlay, const char *path, sc_names *names)
{
    const struct sc_shadow *own;
    char other[PATH_MAX];
    if (!resolve(overlay, path, &own, other) && !own)
        sc_sandbox_list(overlay->sandbox, other, names);
    for (size_t i = 0; i < overlay->shadows.count; i++) {
        const char *name = sc_file_path_split(overlay->shadows.items[i].path, other);
        if (strcmp(other, path) != 0)
            continue;
        remove_name(names, name);
        if (overlay->shadows.items[i].kind != REMOVED)
            SC_PUSH(*names, sc_copy_text(name));
    }
}

static int check_removable(struct sc_overlay *overlay, const char *path, bool is_folder)
{
    int found = is_folder_at(overlay, path, O_NOFOLLOW);
    if (found != is_folder)
        return found < 0 ? found : found ? -EISDIR : -ENOTDIR;
    sc_names names = {0};
    if (is_folder)
        sc_overlay_list(overlay, path, &names);
    for (size_t i = 0; i < names.count; i++)
        free(names.items[i]);
    free(names.items);
    return names.count ? -ENOTEMPTY : 0;
}

int sc_overlay_remove(struct sc_overlay *overlay, const char *path, bool is_folder)
{
    int error = check_removable(overlay, path, is_folder);
    if (!error)
        set_shadow(overlay, path, (struct sc_shadow){.kind = REMOVED});
    return error;
}

static int check_rename(struct sc_overlay *overlay, const char *from, const char *to)
{
    int is_folder = is_folder_at(overlay, from, O_NOFOLLOW);
    int error = is_folder < 0 ? is_folder : check_parent(overlay, to);
    if (error || strcmp(from, to) == 0)
        return error;
    if (sc_file_path_below(to, from))
        return -EINVAL;
    error = check_removable(overlay, to, is_folder);
    return error == -ENOENT ? 0 : error;
}

int sc_overlay_rename(struct sc_overlay *overlay, const char *from, const char *to)
{
    const struct sc_shadow *own;
    char real[PATH_MAX];
    int error = check_rename(overlay, from, to);
    if (!error)
        error = resolve(overlay, from, &own, real);
    if (error || strcmp(from, to) == 0)
        return error;
    bool has_shadow = false;
    drop_shadows(overlay, to);
    for (size_t i = 0; i < overlay->shadows.count; i++) {
        has_shadow |= strcmp(overlay->shadows.items[i].path, from) == 0;
        sc_file_path_move(&overlay->shadows.items[i].path, from, to);
    }
    if (!has_shadow)
        SC_PUSH(overlay->shadows, (struct sc_shadow){.path = sc_copy_text(to),
                                                     .kind = MOVED,
                                                     .origin = sc_copy_text(real)});
    set_shadow(overlay, from, (struct sc_shadow){.kind = REMOVED});
    return 0;
}
