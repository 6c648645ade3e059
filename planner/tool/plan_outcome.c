#include "planner/tool/plan_outcome.h"

#include "planner/tool/steady_state.h"

struct watch {
    struct sc_plan_outcome_options options;
    struct sc_replay replay;
    struct sc_steady_state steady_state;
};

static void note_miss(void *context, const struct sc_replayed_miss *miss)
{
    struct watch *watch = context;
    sc_steady_state_note(&watch->steady_state, miss);
    if (sc_steady_state_pages(&watch->steady_state))
        watch->replay.limit = (double)watch->options.most_paging_misses;
    if (watch->options.observe)
        watch->options.observe(watch->options.context, miss);
}

struct sc_plan_outcome sc_plan_outcome_of(const struct sc_invocation *invocation,
                                          const struct sc_plan *plan, uint32_t cache_bytes,
                                          struct sc_plan_outcome_options options)
{
    struct watch watch = {
        .options = options,
        .replay = {.observe = note_miss, .context = &watch},
        .steady_state = {.replay = &watch.replay,
                         .guest_instructions = (double)invocation->measured.instructions},
    };
    sc_invocation_replay(invocation, plan, cache_bytes, &watch.replay);
    struct sc_plan_outcome outcome = {
        .cache_bytes = cache_bytes,
        .counters = watch.replay.counters,
        .slowdown = sc_invocation_slowdown(invocation, sc_processor_total(&watch.replay.work)),
        .steady_slowdown = sc_steady_state_slowdown(&watch.steady_state),
        .pages = sc_steady_state_pages(&watch.steady_state),
        .is_cut_short = watch.replay.limit > 0 && watch.replay.cost > watch.replay.limit,
    };
    sc_steady_state_free(&watch.steady_state);
    return outcome;
}
