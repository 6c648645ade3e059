/* `auto`: shares the cache between code and what makes it fast, by the time that each saves. */
#include <math.h>
#include <stdlib.h>

#include "planner/schemes/region_search.h"
#include "planner/schemes/scheme.h"

enum {
    FAST_COLD_MAX_BYTES = 1024,
    /* The handler goes through a region's whole list of entries. */
    FAST_MAX_BYTES_WITH_TABLES = 4096,
    MOST_LOOKUP_DIVISOR = 4,
    FIFO_BYTES_PER_LINK = 100,
    SPEED_ATTEMPTS = 4,
    LEAST_PURCHASE_BYTES = 64,
};

/* In multiples of the trained code: the room for every fast path, and what copies may add. */
static const double FAST_ROOM = 2.8;
static const double FAST_COPIES = 0.7;

/* While a program pages, one part in 100 less room costs about this many parts more wait. */
static const double WAIT_ELASTICITY = 3;
/*
 * In a cache as large as the trained code, one part in 100 of it must save so many parts in 100 of
 * the guest's instructions. In a larger one the price falls with this power of the size.
 */
static const double SPARE_PRICE = 10;
static const double TIGHTNESS_POWER = 6;
/* The chance that code which comes back for the first time does so only for a change of phase. */
static const double FIRST_REPEAT_DOUBT = 0.5;
/* Waits count in full until they take about so many times as long as the guest's instructions. */
static const double PAGING_SCALE = 60;
/* A plan that waits this much longer has paid too much for its speed. */
static const double WAIT_GROWTH = 1.25;
static const double NEGLIGIBLE_PAGING = 0.1;
/* After a plan that paged for its fast paths, their bytes are this much dearer. */
static const double PRICE_STEP = 4;

/* A stage, with the lookup that it was cut for. Its steady costs are in times the guest's own. */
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
    return sc_usual_lookup(context->analysis, context->plan->cache_bytes, context->code_bytes,
                           allowance);
}

/*
 * The instructions that a byte must save if it costs the training no misses. It may yet cost
 * another input some, and the less room is spare, the likelier that is.
 */
static double spare_byte_price(const struct sc_plan_context *context)
{
    const struct sc_heat *heat = &context->analysis->heat;
    double tightness = fmin((double)heat->run_bytes / context->plan->cache_bytes, 1);
    return SPARE_PRICE * pow(tightness, TIGHTNESS_POWER) * (double)heat->instructions /
           context->plan->cache_bytes;
}

/* The wait for code that keeps coming back. */
struct paging {
    struct sc_index_map repeated; /* by guest address */
    double wait_ns;
};

static void note_paging(void *context, const struct sc_replayed_miss *miss)
{
    struct paging *paging = context;
    if (!miss->is_repeat)
        return;
    size_t known = paging->repeated.count;
    sc_guest_address address = miss->delivery->parcels.items[0].partition->address;
    bool is_first = sc_index_map_add(&paging->repeated, address, known) == known;
    paging->wait_ns += (miss->weight - (is_first ? FIRST_REPEAT_DOUBT : 0)) * (double)miss->wait_ns;
}

static struct candidate search_candidate(struct sc_plan_context *context,
                                         const struct sc_fast_paths *fast_paths)
{
    const struct sc_analysis *analysis = context->analysis;
    struct candidate candidate = {context->plan->lookup.routes.choice,
                                  .stage = sc_search_stage(context, fast_paths)};
    struct paging paging = {0};
    struct sc_replay replay = {
        .objective = SC_LEAST_TIME, .observe = note_paging, .context = &paging};
    sc_plan_context_replay(context, &candidate.stage, &analysis->large_sample, &replay);
    sc_index_map_free(&paging.repeated);
    double instructions = (double)SC_MAX(analysis->heat.instructions, 1);
    candidate.paging = paging.wait_ns / 1e9 * (double)analysis->cpu_hz / instructions;
    candidate.running =
        (sc_processor_total(&replay.work) - replay.work.loading_instructions) / instructions;
    return candidate;
}

/*
 * Time, but with waits counting less once they dwarf the computing. Else a program that pages would
 * leave even its resident loops trapping, to save a few bytes.
 */
static double score(const struct candidate *candidate)
{
    return candidate->running + PAGING_SCALE * log1p(candidate->paging / PAGING_SCALE);
}

/* What a byte less room adds to the score, in instructions of the training. */
static double byte_price_after(const struct sc_plan_context *context,
                               const struct candidate *candidate)
{
    double slope = WAIT_ELASTICITY * candidate->paging / (1 + candidate->paging / PAGING_SCALE);
    return spare_byte_price(context) +
           slope * (double)context->analysis->heat.instructions / context->plan->cache_bytes;
}

static struct candidate buy_speed(struct sc_plan_context *context, struct sc_lookup_budget budget)
{
    const struct sc_analysis *analysis = context->analysis;
    struct sc_fast_paths fast_paths;
    sc_fast_paths_choose(&fast_paths, &analysis->map, &analysis->heat,
                         (uint32_t)(analysis->heat.run_bytes * FAST_COPIES), budget.byte_price);
    const struct sc_fast_paths *used = context->kind == SC_KIND_REGION ? &fast_paths : NULL;
    use_lookup(context, sc_trained_lookup(analysis, used, &budget, context->plan->cache_bytes));
    struct candidate candidate = search_candidate(context, used);
    sc_fast_paths_free(&fast_paths);
    return candidate;
}

/* Only links into the FIFO need records, so beside a kept set most of their room can go to it. */
static void give_spare_records_to_fifo(struct sc_plan_context *context, struct sc_stage *stage)
{
    uint32_t *fifo_bytes = &stage->buffers[sc_stage_coldest(stage)];
    if (!stage->kept_count)
        return;
    uint32_t freed_bytes = sc_lookup_limit_links(&context->plan->lookup, context->plan->cache_bytes,
                                                 *fifo_bytes / FIFO_BYTES_PER_LINK + 1);
    *fifo_bytes += freed_bytes;
    context->room += freed_bytes;
}

static struct sc_stage search_stage_and_lookup(struct sc_plan_context *context)
{
    const struct sc_isa_ops *isa = context->analysis->map.isa;
    struct sc_lookup_choice scant = usual_lookup(context, SC_LOOKUP_SCANT);
    use_lookup(context, scant);
    struct candidate best = search_candidate(context, NULL);
    struct sc_lookup_budget budget = {
        .least = best.paging > 1 ? scant : usual_lookup(context, SC_LOOKUP_MODEST),
        .most_bytes = context->plan->cache_bytes / MOST_LOOKUP_DIVISOR,
        .byte_price = byte_price_after(context, &best),
    };
    double overhead = (best.running - 1) * (double)context->analysis->heat.instructions;
    for (int i = 0; i < SPEED_ATTEMPTS && overhead > budget.byte_price * LEAST_PURCHASE_BYTES;
         i++) {
        struct candidate other = buy_speed(context, budget);
        bool caused_paging = other.paging > WAIT_GROWTH * best.paging + NEGLIGIBLE_PAGING;
        budget.most_bytes = sc_lookup_choice_bytes(&other.lookup, isa);
        bool is_better = score(&other) < score(&best);
        sc_stage_free(is_better ? &best.stage : &other.stage);
        best = is_better ? other : best;
        if (is_better && !caused_paging)
            break;
        budget.least = scant;
        budget.byte_price *= PRICE_STEP;
    }
    use_lookup(context, best.lookup);
    give_spare_records_to_fifo(context, &best.stage);
    return best.stage;
}

static void plan_for_least_time(struct sc_plan_context *context)
{
    struct sc_stage chosen =
        has_tables(context) ? search_stage_and_lookup(context) : sc_search_stage(context, NULL);
    sc_plan_context_adopt(context, chosen);
    if (sc_stage_keeps(&chosen) && !context->plan->is_for_store)
        sc_adopt_plain_stage(context, chosen.layout);
}

/* All trained code goes in the welcome, in a few large regions with every fast path. */
static void plan_for_speed(struct sc_plan_context *context)
{
    const struct sc_analysis *analysis = context->analysis;
    struct sc_fast_paths fast_paths;
    sc_fast_paths_choose(&fast_paths, &analysis->map, &analysis->heat,
                         (uint32_t)(analysis->heat.run_bytes * FAST_COPIES), 0);
    uint32_t cache_bytes = context->plan->cache_bytes;
    struct sc_lookup_budget budget = {usual_lookup(context, SC_LOOKUP_AMPLE),
                                      cache_bytes / MOST_LOOKUP_DIVISOR, spare_byte_price(context)};
    if (has_tables(context))
        use_lookup(context, sc_trained_lookup(analysis, &fast_paths, &budget, cache_bytes));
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
    /* The server sees few of a store's misses, so such a plan has no stages to fall back on. */
    bool adapts = !context->plan->is_for_store;
    bool is_free = adapts && context->kind == SC_KIND_REGION && !analysis->options->share_count;
    if (!sc_plan_context_is_trained(context))
        plan_untrained(context);
    else if (is_free && context->room >= analysis->heat.run_bytes * FAST_ROOM)
        plan_for_speed(context);
    else
        plan_for_least_time(context);

    if (adapts && context->kind == SC_KIND_REGION) {
        struct sc_layout *fragments = sc_plan_context_cut_pins(context, context->room);
        sc_plan_context_adopt(context, sc_plain_stage(context, fragments));
        sc_layout_release(fragments);
    }
}
