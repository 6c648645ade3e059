#include "planner/tool/sizing.h"

#include "shared/cli/format.h"

enum {
    FINEST_STEP_BYTES = 128,
    STEPS_PER_DOUBLING = 16
};

static void count_repeat(void *context, const struct sc_replayed_miss *miss)
{
    *(uint64_t *)context += miss->is_repeat;
}

/* A plan file has no profile, so for other sizes the measured run stands in as the training. */
static struct sc_planner *planner_for_sizing(struct sc_invocation *invocation,
                                             struct sc_planning_options *options)
{
    struct sc_planner *planner = NULL;
    struct sc_failure failure;
    struct sc_train_option measured = {invocation->arguments.guest, NULL};
    *options = invocation->planning;
    options->plan_path = NULL;
    options->scheme = invocation->planner->scheme;
    options->partition = sc_partition_kind_names[invocation->planner->kind];
    options->training.items = &measured;
    options->training.count = 1;
    sc_planner_open(&planner, &invocation->program, options, &invocation->run, &failure);
    options->training.items = NULL;
    return planner;
}

static bool rests_at(struct sc_invocation *invocation, const struct sc_planner *planner,
                     uint32_t cache_bytes, struct sc_sizing *sizing)
{
    struct sc_plan *plan;
    struct sc_failure failure;
    sc_progress_show(&invocation->progress, "sizing: trying %s", sc_format_size(cache_bytes).text);
    if (sc_planner_plan(planner, (struct sc_plan_key){.cache_bytes = cache_bytes}, &plan,
                        &failure) < 0)
        return false;
    uint64_t repeats = 0;
    /* No run has this many different partitions, so past it the answer is plain. */
    struct sc_replay replay = {.limit = 2.0 * (double)invocation->measured.paths.addresses.count +
                                        (double)planner->analysis.map.blocks.count,
                               .observe = count_repeat,
                               .context = &repeats};
    sc_invocation_replay(invocation, plan, cache_bytes, &replay);
    sc_plan_free(plan);
    bool rests = repeats * SC_PAGING_MISS_RATIO <= replay.counters.unique_partitions;
    if (rests)
        *sizing = (struct sc_sizing){cache_bytes, replay.counters};
    return rests;
}

static struct sc_sizing search(struct sc_invocation *invocation, const struct sc_planner *planner)
{
    struct sc_sizing sizing = {0};
    uint32_t rests = SC_CACHE_MIN_BYTES;
    while (rests <= SC_CACHE_MAX_BYTES && !rests_at(invocation, planner, rests, &sizing))
        rests *= 2;
    if (!sizing.cache_bytes || rests == SC_CACHE_MIN_BYTES)
        return sizing;
    uint32_t pages = rests / 2;
    uint32_t step = SC_MAX(pages / STEPS_PER_DOUBLING, FINEST_STEP_BYTES);
    while (rests - pages > step) {
        uint32_t middle = (pages + rests) / 2;
        *(rests_at(invocation, planner, middle, &sizing) ? &rests : &pages) = middle;
    }
    return sizing;
}

struct sc_sizing sc_find_resting_size(struct sc_invocation *invocation)
{
    struct sc_planning_options options;
    struct sc_planner *own =
        invocation->planner->saved ? planner_for_sizing(invocation, &options) : NULL;
    struct sc_sizing sizing = search(invocation, own ? own : invocation->planner);
    sc_planner_close(own);
    sc_progress_clear(&invocation->progress);
    return sizing;
}
