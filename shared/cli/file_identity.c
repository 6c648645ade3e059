#include "shared/cli/file_identity.h"

#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "shared/base/alloc.h"
#include "shared/cli/format.h"

enum {
    MOST_LINKS = 40
};

/* An absolute path with no links in it. The root is empty. */
struct place {
    char path[PATH_MAX];
    int links_followed;
};

static void go_up(struct place *place)
{
    char *slash = strrchr(place->path, '/');
    if (slash)
        *slash = '\0';
}

static bool walk(struct place *place, const char *path);

static bool enter(struct place *place, const char *name, size_t length)
{
    size_t used = strlen(place->path);
    if (used + 1 + length >= sizeof place->path)
        return false;
    snprintf(place->path + used, length + 2, "/%s", name);
    char target[PATH_MAX];
    ssize_t target_length = readlink(place->path, target, sizeof target - 1);
    if (target_length <= 0)
        return true;
    target[target_length] = '\0';
    go_up(place);
    return ++place->links_followed <= MOST_LINKS && walk(place, target);
}

/* Unlike realpath, this goes on through names that do not exist yet. */
static bool walk(struct place *place, const char *path)
{
    if (*path == '/')
        place->path[0] = '\0';
    for (size_t length; *(path += strspn(path, "/")); path += length) {
        length = strcspn(path, "/");
        bool is_dots = strspn(path, ".") == length;
        if (is_dots && length == 2)
            go_up(place);
        else if (!(is_dots && length == 1) && !enter(place, path, length))
            return false;
    }
    return true;
}

static char *identity_of(const struct stat *status)
{
    if (!S_ISREG(status->st_mode))
        return NULL;
    return sc_copy_text(
        sc_format("%jx:%jx", (uintmax_t)status->st_dev, (uintmax_t)status->st_ino).text);
}

char *sc_file_identity(const char *path, bool may_be_new)
{
    struct stat status;
    if (stat(path, &status) == 0)
        return identity_of(&status);
    struct place place = {0};
    char folder[PATH_MAX] = "/";
    if (!may_be_new || (*path != '/' && !getcwd(folder, sizeof folder)) || !walk(&place, folder) ||
        !walk(&place, path))
        return NULL;
    /* `new/../old` is an old file once the folder has been made. */
    return stat(place.path, &status) == 0 ? identity_of(&status) : sc_copy_text(place.path);
}

bool sc_is_same_file(const char *a, const char *b)
{
    char *first = sc_file_identity(a, false), *second = sc_file_identity(b, false);
    bool is_same = first && second && strcmp(first, second) == 0;
    free(first);
    free(second);
    return is_same;
}
