/* `auto`: shares the cache between code and what makes it fast, by the time that each saves. */
#include <math.h>
#include <stdlib.h>

#include "planner/schemes/region_search.h"
#include "planner/schemes/scheme.h"

enum {
    FAST_COLD_MAX_BYTES = 1024,
    /* The handler goes through a region's whole list of entries. */
    FAST_MAX_BYTES_WITH_TABLES = 4096,
    /* One partition in so many may be fetched again as the program moves from phase to phase. */
    UNSETTLED_MISS_RATIO = 20,
    SPEED_ATTEMPTS = 3,
    LEAST_PURCHASE_BYTES = 64,
};

/* In multiples of the trained code: the room for every fast path, and what copies may add. */
static const double FAST_ROOM = 2.8;
static const double FAST_COPIES = 0.7;

/* While a program pages, one part in 100 less room costs about this many parts more wait. */
static const double WAIT_ELASTICITY = 3;
/* What one part in 100 of the cache must save, in parts in 100 of the guest's instructions. */
static const double SPARE_PRICE = 2;
static const double MOST_PAGING_PRICE = 30;
/* After a plan that paged for its fast paths, their bytes are this much dearer. */
static const double PRICE_STEP = 3;

/* A stage, with the lookup that it was cut for. Its costs are in instructions of the training. */
struct candidate {
    struct sc_lookup_choice lookup;
    struct sc_stage stage;
    double paging, running;
};

static bool has_tables(const struct sc_plan_context *context)
{
    return context->plan->lookup.routes.has_tables;
}

/* Returns false, and changes nothing, if the pins leave no room for it. */
static bool use_lookup(struct sc_plan_context *context, struct sc_lookup_choice choice)
{
    struct sc_lookup_choice before = context->plan->lookup.routes.choice;
    struct sc_failure no_room;
    if (sc_plan_context_set_lookup(context, &choice, &no_room) == 0)
        return true;
    sc_plan_context_set_lookup(context, &before, &no_room);
    return false;
}

static struct sc_lookup_choice usual_lookup(const struct sc_plan_context *context,
                                            enum sc_lookup_allowance allowance)
{
    return sc_usual_lookup(&context->analysis->map, context->plan->cache_bytes, context->code_bytes,
                           allowance);
}

static void use_trained_lookup(struct sc_plan_context *context,
                               const struct sc_fast_paths *fast_paths,
                               enum sc_lookup_allowance allowance, double byte_price)
{
    use_lookup(context,
               sc_trained_lookup(context->analysis, fast_paths, usual_lookup(context, allowance),
                                 context->plan->cache_bytes, byte_price));
}

/*
 * The instructions that a byte must save if it costs the training no misses. It may yet cost
 * another input some, and the less room is spare, the likelier that is.
 */
static double spare_byte_price(const struct sc_plan_context *context)
{
    const struct sc_heat *heat = &context->analysis->heat;
    double tightness = fmin((double)heat->run_bytes / context->plan->cache_bytes, 1);
    return SPARE_PRICE * pow(tightness, 3) * (double)heat->instructions /
           context->plan->cache_bytes;
}

struct repeats {
    double count, wait_ns;
};

static void count_repeat(void *context, const struct sc_replayed_miss *miss)
{
    struct repeats *repeats = context;
    repeats->count += miss->is_repeat ? miss->weight : 0;
    repeats->wait_ns += miss->is_repeat ? miss->weight * (double)miss->wait_ns : 0;
}

/* What goes on for as long as the program runs. Loading the code once does not count. */
static struct candidate search_candidate(struct sc_plan_context *context,
                                         const struct sc_fast_paths *fast_paths)
{
    struct candidate candidate = {context->plan->lookup.routes.choice,
                                  .stage = sc_search_stage(context, fast_paths)};
    struct repeats repeats = {0};
    struct sc_replay replay = {
        .objective = SC_LEAST_TIME, .observe = count_repeat, .context = &repeats};
    sc_plan_context_replay(context, &candidate.stage, &context->analysis->large_sample, &replay);
    double unsettled = (double)replay.counters.unique_partitions / UNSETTLED_MISS_RATIO;
    if (repeats.count > unsettled)
        candidate.paging = repeats.wait_ns * (1 - unsettled / repeats.count) *
                           (double)context->analysis->cpu_hz / 1e9;
    candidate.running = sc_processor_total(&replay.work) - replay.work.loading_instructions;
    return candidate;
}

/* Tries to better `best` with fast paths and a lookup at that price. Returns whether it did. */
static bool buy_speed(struct sc_plan_context *context, struct candidate *best,
                      enum sc_lookup_allowance allowance, double byte_price)
{
    const struct sc_analysis *analysis = context->analysis;
    struct sc_fast_paths fast_paths;
    sc_fast_paths_choose(&fast_paths, &analysis->map, &analysis->heat,
                         (uint32_t)(analysis->heat.run_bytes * FAST_COPIES), byte_price);
    const struct sc_fast_paths *used = context->kind == SC_KIND_REGION ? &fast_paths : NULL;
    use_trained_lookup(context, used, allowance, byte_price);
    struct candidate other = search_candidate(context, used);
    sc_fast_paths_free(&fast_paths);
    double worth = fmin(1, MOST_PAGING_PRICE * (double)analysis->heat.instructions /
                               (WAIT_ELASTICITY * best->paging + 1));
    bool is_better = other.paging * worth + other.running < best->paging * worth + best->running;
    sc_stage_free(is_better ? &best->stage : &other.stage);
    if (is_better)
        *best = other;
    return is_better;
}

static struct sc_stage search_stage_and_lookup(struct sc_plan_context *context)
{
    use_lookup(context, usual_lookup(context, SC_LOOKUP_SCANT));
    struct candidate best = search_candidate(context, NULL);
    double cache_bytes = context->plan->cache_bytes;
    double byte_price = spare_byte_price(context) +
                        fmin(WAIT_ELASTICITY * best.paging,
                             MOST_PAGING_PRICE * (double)context->analysis->heat.instructions) /
                            cache_bytes;
    enum sc_lookup_allowance allowance = best.paging ? SC_LOOKUP_SCANT : SC_LOOKUP_MODEST;
    double overhead = best.running - (double)context->analysis->heat.instructions;
    for (int i = 0; i < SPEED_ATTEMPTS && overhead > byte_price * LEAST_PURCHASE_BYTES; i++) {
        if (buy_speed(context, &best, allowance, byte_price))
            break;
        byte_price *= PRICE_STEP;
        allowance = SC_LOOKUP_SCANT;
    }
    use_lookup(context, best.lookup);
    return best.stage;
}

static void plan_for_least_time(struct sc_plan_context *context)
{
    struct sc_stage chosen =
        has_tables(context) ? search_stage_and_lookup(context) : sc_search_stage(context, NULL);
    sc_plan_context_adopt(context, chosen);
    if (sc_stage_keeps(&chosen))
        sc_adopt_plain_stage(context, chosen.layout);
}

/* All trained code goes in the welcome, in a few large regions with every fast path. */
static void plan_for_speed(struct sc_plan_context *context)
{
    const struct sc_analysis *analysis = context->analysis;
    struct sc_fast_paths fast_paths;
    sc_fast_paths_choose(&fast_paths, &analysis->map, &analysis->heat,
                         (uint32_t)(analysis->heat.run_bytes * FAST_COPIES), 0);
    if (has_tables(context))
        use_trained_lookup(context, &fast_paths, SC_LOOKUP_AMPLE, spare_byte_price(context));
    uint32_t max_bytes = SC_MIN(context->room / 2, has_tables(context) ? FAST_MAX_BYTES_WITH_TABLES
                                                                       : SC_PARTITION_MAX_BYTES);
    struct sc_region_shape shape = {
        .target_bytes = max_bytes * 7 / 8,
        .cold_target_bytes = SC_MIN(context->room / 16, FAST_COLD_MAX_BYTES),
    };
    struct sc_layout *layout = sc_plan_context_cut_regions(context, max_bytes, shape, &fast_paths);
    struct sc_stage stage = sc_plain_stage(context, layout);
    for (uint32_t i = (uint32_t)layout->pinned_count; i < layout->partitions.count; i++) {
        if (layout->partitions.items[i]->frequency)
            SC_PUSH(stage.start_up, i);
    }
    sc_plan_context_adopt(context, stage);
    sc_layout_release(layout);
    sc_fast_paths_free(&fast_paths);

    /* If that overflows, training has shown little of the real run. */
    layout = sc_cut_cautious_regions(context);
    sc_adopt_plain_stage(context, layout);
    sc_layout_release(layout);
}

static void plan_untrained(struct sc_plan_context *context)
{
    if (has_tables(context))
        use_lookup(context, usual_lookup(context, SC_LOOKUP_AMPLE));
    struct sc_region_shape shape = {.cold_target_bytes = sc_cold_target_bytes(context)};
    struct sc_layout *layout =
        context->kind == SC_KIND_REGION
            ? sc_plan_context_cut_regions(context, context->room / 2, shape, NULL)
            : sc_plan_context_cut(context, context->room);
    sc_plan_context_adopt(context, sc_plain_stage(context, layout));
    sc_layout_release(layout);
}

void sc_plan_auto(struct sc_plan_context *context)
{
    const struct sc_analysis *analysis = context->analysis;
    bool is_free = context->kind == SC_KIND_REGION && !analysis->options->share_count;
    if (!sc_plan_context_is_trained(context))
        plan_untrained(context);
    else if (is_free && context->room >= analysis->heat.run_bytes * FAST_ROOM)
        plan_for_speed(context);
    else
        plan_for_least_time(context);

    if (context->kind == SC_KIND_REGION) {
        struct sc_layout *fragments = sc_plan_context_cut_pins(context, context->room);
        sc_plan_context_adopt(context, sc_plain_stage(context, fragments));
        sc_layout_release(fragments);
    }
}
