/* The one folder whose files a guest may use. Functions return a negative errno on failure. */
#ifndef SC_MACHINE_SANDBOX_H
#define SC_MACHINE_SANDBOX_H

#include <stdbool.h>
#include <stdint.h>

#include "shared/base/alloc.h"

struct sc_shadow;

struct sc_sandbox {
    char *dir;
    bool discards_changes; /* the guest sees its changes, but the folder never does */
    bool lacks_openat2;    /* paths are then walked by hand, and no symbolic link is followed */
    SC_ARRAY(struct sc_shadow) shadows;
};

/* `dir` is copied; NULL means the current folder. */
void sc_sandbox_init(struct sc_sandbox *sandbox, const char *dir, bool discards_changes);
void sc_sandbox_free(struct sc_sandbox *sandbox);

/*
 * Opens a regular file and returns a descriptor, which the caller closes. It may share its
 * position with others and allow more than `flags` asked for, so use pread and pwrite.
 */
int sc_sandbox_open(struct sc_sandbox *sandbox, const char *path, int flags);

int sc_sandbox_remove(struct sc_sandbox *sandbox, const char *path);
int sc_sandbox_rename(struct sc_sandbox *sandbox, const char *from, const char *to);

#endif
