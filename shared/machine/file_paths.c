#include "shared/machine/file_paths.h"

#include <errno.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "shared/base/alloc.h"

int sc_file_path_join(const char *start, const char *name, char clean[PATH_MAX])
{
    size_t used = strlen(start);
    bool has_descended = false;
    if (name[0] == '/' || !name[0])
        return name[0] ? -EACCES : -ENOENT;
    if (used + (used > 0) + strlen(name) >= PATH_MAX)
        return -ENAMETOOLONG;
    memcpy(clean, start, used + 1);
    for (size_t length; *name; name += length + (name[length] == '/')) {
        length = strcspn(name, "/");
        if (length == 0 || (length == 1 && name[0] == '.'))
            continue;
        if (length == 2 && name[0] == '.' && name[1] == '.') {
            if (has_descended || !used)
                return -EACCES;
            const char *slash = strrchr(clean, '/');
            used = slash ? (size_t)(slash - clean) : 0;
        } else {
            if (used)
                clean[used++] = '/';
            memcpy(clean + used, name, length);
            used += length;
            has_descended = true;
        }
        clean[used] = '\0';
    }
    return 0;
}

const char *sc_file_path_split(const char *path, char parent[PATH_MAX])
{
    const char *slash = strrchr(path, '/');
    snprintf(parent, PATH_MAX, "%.*s", slash ? (int)(slash - path) : 0, path);
    return slash ? slash + 1 : path;
}

const char *sc_file_path_below(const char *path, const char *folder)
{
    size_t length = strlen(folder);
    bool matches = strncmp(path, folder, length) == 0 && (!path[length] || path[length] == '/');
    return matches ? path + length : NULL;
}

void sc_file_path_move(char **path, const char *from, const char *to)
{
    const char *rest = sc_file_path_below(*path, from);
    if (!rest)
        return;
    size_t size = strlen(to) + strlen(rest) + 1;
    char *moved = sc_alloc(size, 1);
    snprintf(moved, size, "%s%s", to, rest);
    free(*path);
    *path = moved;
}
