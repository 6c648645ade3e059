/* The paths that a guest's calls name. */
#ifndef SC_GUEST_CALLS_PATHS_H
#define SC_GUEST_CALLS_PATHS_H

#include "shared/guest_calls/calls.h"

/* AT_FDCWD */
#define SC_LINUX_CURRENT_FOLDER ((uint32_t)-100)

/* The guest's name for the top of its files. No other absolute path leads anywhere. */
#define SC_TOP_FOLDER_NAME "/guest"

/* `name` as seen from the current folder. */
struct sc_guest_path sc_guest_path_from(const char *name);

/*
 * Reads the path at `address`, which starts from the handle `folder`, as sc_transfer_path() does.
 * Returns 0 or a negated error.
 */
int32_t sc_guest_path_read(const struct sc_calls *calls, uint32_t folder, uint32_t address,
                           uint32_t buffer, struct sc_guest_path *path);

/* The same, and describes what is there. */
int32_t sc_guest_path_describe(const struct sc_calls *calls, uint32_t folder, uint32_t address,
                               bool follows_link, struct sc_file_status *status);

#endif
