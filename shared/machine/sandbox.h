/*
 * The one folder whose files a guest may use. Paths start there and have no `.` or `..` part; ""
 * is the folder itself. Functions return a negative errno on failure.
 */
#ifndef SC_MACHINE_SANDBOX_H
#define SC_MACHINE_SANDBOX_H

#include <stdbool.h>

#include "shared/base/alloc.h"

struct sc_sandbox {
    char *dir;
    bool lacks_openat2; /* paths are then walked by hand, and no symbolic link is followed */
};

/* The caller frees each name, and the list. */
typedef SC_ARRAY(char *) sc_names;

/* `dir` is copied; NULL means the current folder. */
void sc_sandbox_init(struct sc_sandbox *sandbox, const char *dir);
void sc_sandbox_free(struct sc_sandbox *sandbox);

/* Returns a descriptor for a regular file or a folder, or with O_PATH for anything. */
int sc_sandbox_open(struct sc_sandbox *sandbox, const char *path, int flags);

int sc_sandbox_make_folder(struct sc_sandbox *sandbox, const char *path);
int sc_sandbox_remove(struct sc_sandbox *sandbox, const char *path, bool is_folder);
int sc_sandbox_rename(struct sc_sandbox *sandbox, const char *from, const char *to);

/* Adds the names in a folder, without `.` and `..`. One that cannot be read has none. */
void sc_sandbox_list(struct sc_sandbox *sandbox, const char *path, sc_names *names);

#endif
