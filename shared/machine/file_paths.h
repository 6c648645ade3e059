/* Clean paths: from the top of a sandbox, with no empty, `.` or `..` part. The top is "". */
#ifndef SC_MACHINE_FILE_PATHS_H
#define SC_MACHINE_FILE_PATHS_H

#include <limits.h>

/*
 * Follows a guest's `name` from the clean path `start`. Only its first parts may be `..`, and
 * they may not leave the top. Returns 0 or a negative errno.
 */
int sc_file_path_join(const char *start, const char *name, char clean[PATH_MAX]);

/* Returns the last part of `path`, and puts the rest in `parent`. */
const char *sc_file_path_split(const char *path, char parent[PATH_MAX]);

/* What follows `folder` in `path`: "" or "/...". NULL if it is neither that folder nor in it. */
const char *sc_file_path_below(const char *path, const char *folder);

/* If the allocated `*path` is at or below `from`, replaces it with its place below `to`. */
void sc_file_path_move(char **path, const char *from, const char *to);

#endif
