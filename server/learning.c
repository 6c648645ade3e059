#include "server/learning.h"

#include <stdlib.h>

#include "planner/api/plan_update.h"
#include "shared/cli/output_file.h"

/* A plan file cannot be empty, so this is planned for if no device came. */
static const struct sc_plan_key DEFAULT_KEY = {.cache_bytes = 4096};

int sc_learning_check(const struct sc_planner *planner, const char *path, struct sc_log *log,
                      struct sc_failure *failure)
{
    const struct sc_scheme_name *scheme = sc_planner_scheme(planner);
    if (!sc_scheme_adapts(scheme->row))
        return sc_fail(failure, "--learn needs the scheme %s; %s does not adapt",
                       sc_scheme_list(sc_scheme_adapts).text, scheme->text);
    enum sc_old_file old_file;
    if (sc_output_check(path, failure) < 0)
        return -1;
    if (sc_plan_update_check(planner, path, &old_file, failure) < 0)
        return sc_fail(failure, "--learn: %s", failure->message);
    if (old_file == SC_OLD_FILE_FOREIGN)
        sc_log(log, "warning: --learn: the plan file %s %s; it will be kept as %s.old-N", path,
               failure->message, path);
    return 0;
}

int sc_learning_write(struct sc_plans *plans, const char *path, struct sc_failure *failure)
{
    SC_ARRAY(struct sc_plan *) learnt = {0};
    for (size_t i = 0; i < plans->slots.count; i++) {
        struct sc_plan_slot *slot = plans->slots.items[i];
        if (slot->state != SC_SLOT_READY)
            continue;
        sc_fleet_profile_apply(&slot->fleet_profile, slot->plan);
        SC_PUSH(learnt, slot->plan);
    }
    int status =
        sc_plan_update(plans->planner, path, learnt.items, learnt.count, DEFAULT_KEY, failure);
    free(learnt.items);
    return status;
}
