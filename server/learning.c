#include "server/learning.h"

#include <stdlib.h>

#include "planner/api/data_blocks.h"
#include "shared/cli/output_file.h"

enum {
    DEFAULT_CACHE_BYTES = 4096
};

typedef SC_ARRAY(struct sc_plan *) plan_list;

int sc_learning_check(const struct sc_planner *planner, const char *path,
                      struct sc_failure *failure)
{
    const struct sc_scheme_name *scheme = sc_planner_scheme(planner);
    if (!sc_scheme_adapts(scheme->row))
        return sc_fail(failure, "--learn needs the scheme %s; %s does not adapt",
                       sc_scheme_list(sc_scheme_adapts).text, scheme->text);
    return sc_output_check(path, failure);
}

static bool has_size(const plan_list *list, uint32_t cache_bytes, struct sc_data_sizes data)
{
    for (size_t i = 0; i < list->count; i++) {
        if (list->items[i]->cache_bytes == cache_bytes &&
            sc_data_sizes_equal(sc_plan_data_sizes(list->items[i]), data))
            return true;
    }
    return false;
}

/* Adds a plan that no client has used, which the caller frees. */
static int add_unused(plan_list *list, const struct sc_planner *planner, uint32_t cache_bytes,
                      struct sc_data_sizes data, struct sc_failure *failure)
{
    struct sc_plan *plan;
    if (has_size(list, cache_bytes, data))
        return 0;
    if (sc_planner_plan(planner, cache_bytes, data, &plan, failure) < 0)
        return -1;
    SC_PUSH(*list, plan);
    return 0;
}

int sc_learning_write(struct sc_plans *plans, const char *path, struct sc_failure *failure)
{
    const struct sc_planner *planner = plans->planner;
    plan_list list = {0};
    for (size_t i = 0; i < plans->count; i++) {
        struct sc_plan_slot *slot = &plans->slots[i];
        if (slot->state != SC_SLOT_READY || has_size(&list, slot->plan->cache_bytes, slot->data))
            continue;
        sc_fleet_profile_apply(&slot->fleet_profile, slot->plan);
        SC_PUSH(list, slot->plan);
    }
    /* The new file may replace the one that the server started from, so it must lose no size. */
    size_t borrowed = list.count;
    int status = 0;
    struct sc_plan_sizes saved;
    for (size_t i = 0; status == 0 && sc_planner_saved_sizes(planner, i, &saved); i++)
        status = add_unused(&list, planner, saved.cache_bytes, saved.data, failure);
    if (status == 0 && !list.count)
        status = add_unused(&list, planner, DEFAULT_CACHE_BYTES, SC_NO_DATA_CACHE, failure);
    if (status == 0)
        status = sc_planner_write(planner, path, list.items, list.count, failure);
    for (size_t i = borrowed; i < list.count; i++)
        sc_plan_free(list.items[i]);
    free(list.items);
    return status;
}
