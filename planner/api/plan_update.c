#include "planner/api/plan_update.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "planner/api/planner_state.h"
#include "planner/data/saved_data.h"
#include "planner/plan/plan_file.h"
#include "planner/plan/saved_plan.h"

typedef SC_ARRAY(Sc__Saved__Plan *) saved_list;

static bool is_open_as(int descriptor, const struct stat *file)
{
    struct stat open_file;
    return fstat(descriptor, &open_file) == 0 && open_file.st_dev == file->st_dev &&
           open_file.st_ino == file->st_ino;
}

/* The standard streams are added to, not replaced. */
static bool has_content_to_lose(const char *path)
{
    struct stat file;
    return strcmp(path, "-") != 0 && stat(path, &file) == 0 && S_ISREG(file.st_mode) &&
           file.st_size && !is_open_as(STDOUT_FILENO, &file) && !is_open_as(STDERR_FILENO, &file);
}

static int check_joins(const struct sc_planner *planner, const Sc__Saved__Content *old,
                       struct sc_failure *failure)
{
    if (sc_plan_file_check(old, planner->program, &sc_saved_data_format, failure) < 0)
        return -1;
    if (strcmp(old->scheme, planner->scheme.text) != 0 ||
        sc_partition_kind_named(old->partition) != planner->kind)
        return sc_fail(failure, "is for --scheme %s and --partition %s", old->scheme,
                       old->partition);
    return 0;
}

/* The caller frees `*old`, which is NULL if there is nothing to keep. */
static int read_old(const struct sc_planner *planner, const char *path, Sc__Saved__Content **old,
                    enum sc_old_file *old_file, struct sc_failure *failure)
{
    *old = NULL;
    *old_file = SC_OLD_FILE_NONE;
    if (!has_content_to_lose(path))
        return 0;
    *old = sc_plan_file_read_unchecked(path, failure);
    if (!*old)
        return sc_fail(failure, "%s; move it away, or name another file", failure->message);
    *old_file = check_joins(planner, *old, failure) < 0 ? SC_OLD_FILE_FOREIGN : SC_OLD_FILE_JOINED;
    return 0;
}

int sc_plan_update_check(const struct sc_planner *planner, const char *path,
                         enum sc_old_file *old_file, struct sc_failure *failure)
{
    Sc__Saved__Content *old;
    int status = read_old(planner, path, &old, old_file, failure);
    if (old)
        sc__saved__content__free_unpacked(old, NULL);
    return status;
}

static int set_aside(const char *path, const Sc__Saved__Content *old, struct sc_failure *failure)
{
    char name[PATH_MAX + 32];
    struct stat taken;
    unsigned number = 0;
    do
        snprintf(name, sizeof name, "%s.old-%u", path, ++number);
    while (lstat(name, &taken) == 0);
    return sc_plan_file_write_content(name, old, failure);
}

static bool has_key(const saved_list *list, struct sc_plan_key key)
{
    for (size_t i = 0; i < list->count; i++)
        if (sc_plan_keys_equal(sc_saved_plan_key(list->items[i]), key))
            return true;
    return false;
}

static void borrow_missing_plans(saved_list *list, const Sc__Saved__Content *from)
{
    for (size_t i = 0; from && i < from->n_plans; i++)
        if (!has_key(list, sc_saved_plan_key(from->plans[i])))
            SC_PUSH(*list, from->plans[i]);
}

/* Plans for a key and appends that, unless the list has it. */
static int add_planned(saved_list *list, const struct sc_planner *planner, struct sc_plan_key key,
                       struct sc_failure *failure)
{
    struct sc_plan *plan;
    if (has_key(list, key))
        return 0;
    if (sc_planner_plan(planner, key, &plan, failure) < 0)
        return -1;
    SC_PUSH(*list, sc_plan_save(plan, &sc_saved_data_format));
    sc_plan_free(plan);
    return 0;
}

/* A size that only one kind of device has asked for must serve the other kind too. */
static void add_other_kinds(saved_list *list, size_t count, const struct sc_planner *planner)
{
    struct sc_failure too_small;
    for (size_t i = 0; !planner->saved && i < count; i++) {
        struct sc_plan_key key = sc_saved_plan_key(list->items[i]);
        key.lacks_tables = !key.lacks_tables;
        add_planned(list, planner, key, &too_small);
        key.has_store = false;
        add_planned(list, planner, key, &too_small);
        key.lacks_tables = !key.lacks_tables;
        add_planned(list, planner, key, &too_small);
    }
}

static int compare_numbers(const void *a, const void *b)
{
    return SC_ORDER(*(const uint32_t *)a, *(const uint32_t *)b);
}

/* The old plans may come from a training run that found other code. */
static sc_numbers join_seeds(const sc_numbers *own, const Sc__Saved__Content *old)
{
    sc_numbers seeds = {sc_copy(own->items, own->count, sizeof(uint32_t)), own->count, own->count};
    uint32_t *sorted = sc_copy(own->items, own->count, sizeof *sorted);
    sc_sort(sorted, own->count, sizeof *sorted, compare_numbers);
    for (size_t i = 0; old && i < old->n_seeds; i++)
        if (!bsearch(&old->seeds[i], sorted, own->count, sizeof *sorted, compare_numbers))
            SC_PUSH(seeds, old->seeds[i]);
    free(sorted);
    return seeds;
}

static int write_joined(const struct sc_planner *planner, const char *path,
                        struct sc_plan *const *plans, size_t count, const Sc__Saved__Content *old,
                        struct sc_plan_key fallback, struct sc_failure *failure)
{
    saved_list list = {0};
    for (size_t i = 0; i < count; i++)
        SC_PUSH(list, sc_plan_save(plans[i], &sc_saved_data_format));
    if (!count && !old && !planner->saved && add_planned(&list, planner, fallback, failure) < 0)
        return -1;
    size_t borrowed_start = list.count;
    borrow_missing_plans(&list, old);
    borrow_missing_plans(&list, planner->saved);
    size_t borrowed_end = list.count;
    add_other_kinds(&list, borrowed_start, planner);
    sc_numbers seeds = join_seeds(&planner->seeds, old);
    Sc__Saved__Content content =
        sc_plan_file_content(planner->program, planner->scheme.text, planner->kind, &seeds);
    content.n_plans = list.count;
    content.plans = list.items;
    int status = sc_plan_file_write_content(path, &content, failure);
    for (size_t i = 0; i < list.count; i++) {
        if (i < borrowed_start || i >= borrowed_end)
            protobuf_c_message_free_unpacked(&list.items[i]->base, NULL);
    }
    free(list.items);
    free(seeds.items);
    return status;
}

int sc_plan_update(const struct sc_planner *planner, const char *path, struct sc_plan *const *plans,
                   size_t count, struct sc_plan_key fallback, struct sc_failure *failure)
{
    Sc__Saved__Content *old;
    enum sc_old_file old_file;
    int status = read_old(planner, path, &old, &old_file, failure);
    if (old_file == SC_OLD_FILE_FOREIGN)
        status = set_aside(path, old, failure);
    const Sc__Saved__Content *joined = old_file == SC_OLD_FILE_JOINED ? old : NULL;
    if (status == 0)
        status = write_joined(planner, path, plans, count, joined, fallback, failure);
    if (old)
        sc__saved__content__free_unpacked(old, NULL);
    return status;
}
