/* Writing plans into a file that may exist already, and losing nothing that it holds. */
#ifndef SC_API_PLAN_UPDATE_H
#define SC_API_PLAN_UPDATE_H

#include "planner/api/planner.h"

enum sc_old_file {
    SC_OLD_FILE_NONE,    /* there is none, or it is empty, a pipe or a device */
    SC_OLD_FILE_JOINED,  /* its plans stay, unless there is a new one with the same key */
    SC_OLD_FILE_FOREIGN, /* for another program, scheme or partition kind: kept as PATH.old-N */
};

/*
 * Says what sc_plan_update() would do with the file; for a foreign one, `failure` says how it
 * differs. Fails if the file is no plan file, is damaged or has a newer format.
 */
int sc_plan_update_check(const struct sc_planner *planner, const char *path,
                         enum sc_old_file *old_file, struct sc_failure *failure);

/*
 * Writes `plans`, and for other keys those of the old file, and then those of the planner's own
 * plan file. If that makes none, it plans for `fallback`. Fails where the check does.
 */
int sc_plan_update(const struct sc_planner *planner, const char *path, struct sc_plan *const *plans,
                   size_t count, struct sc_plan_key fallback, struct sc_failure *failure);

#endif
