/*
 * Changes that a guest sees and its folder never does, for training runs. The functions are those
 * of sandbox.h. An overlay with no changes shows the sandbox as it is.
 */
#ifndef SC_MACHINE_OVERLAY_H
#define SC_MACHINE_OVERLAY_H

#include "shared/machine/sandbox.h"

struct sc_shadow;

/* Set `sandbox`, and zero the rest. */
struct sc_overlay {
    struct sc_sandbox *sandbox;
    SC_ARRAY(struct sc_shadow) shadows;
};

void sc_overlay_free(struct sc_overlay *overlay);

/* The descriptor may share its position and allow more than `flags`, so use pread and pwrite. */
int sc_overlay_open(struct sc_overlay *overlay, const char *path, int flags);

int sc_overlay_make_folder(struct sc_overlay *overlay, const char *path);
int sc_overlay_remove(struct sc_overlay *overlay, const char *path, bool is_folder);
int sc_overlay_rename(struct sc_overlay *overlay, const char *from, const char *to);
void sc_overlay_list(struct sc_overlay *overlay, const char *path, sc_names *names);

#endif
