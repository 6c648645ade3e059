/* `frequency`, `density` and `adaptive`: the search in Figure 3 of Zhou, Childers and Soffa. */
#include <math.h>
#include <stdlib.h>

#include "planner/schemes/assign.h"
#include "planner/schemes/best_candidates.h"
#include "planner/schemes/scheme.h"

enum {
    SHARE_STEP = 20,
    SHORTLIST_LENGTH = 6,
    LEAST_MAX_BYTES = 48
};
static const double RATIOS[] = {1, 2, 4, INFINITY};

struct configuration {
    uint32_t count;
    uint32_t shares[SC_SUB_BUFFERS];
    double ratios[SC_SUB_BUFFERS];
};

struct search {
    struct sc_plan_context *context;
    const struct sc_planning_options *options;
    enum sc_criterion criterion;
    struct sc_layout *layout;
    sc_numbers ids; /* of the assignees */
    SC_ARRAY(struct sc_assignee) assignees;
    struct sc_assigner assigner;
    uint8_t *choices;
    struct sc_index_map tried; /* by a hash of the buffers and the choices */
    struct sc_best_candidates best;
};

static uint32_t largest_left_over(const struct search *search)
{
    uint32_t largest = 0;
    for (size_t i = 0; i < search->assignees.count; i++) {
        if (search->choices[i] == SC_UNASSIGNED)
            largest = SC_MAX(largest, search->assignees.items[i].bytes);
    }
    return largest;
}

/* The slot for uncached partitions comes out of the room, which may leave more of them over. */
static void assign_with_slot(struct search *search, const struct configuration *configuration,
                             uint32_t buffers[SC_BUFFERS])
{
    struct sc_sub_buffers sub_buffers = {.count = configuration->count};
    uint32_t slot_bytes = 0;
    do {
        buffers[SC_BUFFER_UNCACHED] = slot_bytes;
        uint32_t room = search->context->room - slot_bytes;
        for (uint32_t i = 0; i < configuration->count; i++) {
            sub_buffers.bytes[i] = room * configuration->shares[i] / 100 & ~1u;
            sub_buffers.ratios[i] = configuration->ratios[i];
            buffers[SC_BUFFER_FIRST + i] = sub_buffers.bytes[i];
        }
        sc_assign(&search->assigner, search->criterion, &sub_buffers, search->choices);
        slot_bytes = SC_MIN(largest_left_over(search), search->context->room / 2 & ~1u);
    } while (slot_bytes > buffers[SC_BUFFER_UNCACHED]);
}

/* Different ratios often come to the same assignment, which need not be replayed again. */
static bool is_new(struct search *search, const uint32_t buffers[SC_BUFFERS])
{
    const uint64_t fnv_prime = 0x100000001b3u;
    uint64_t hash = 1;
    for (size_t i = 0; i < SC_BUFFERS; i++)
        hash = (hash ^ buffers[i]) * fnv_prime;
    for (size_t i = 0; i < search->assignees.count; i++)
        hash = (hash ^ search->choices[i]) * fnv_prime;
    size_t known = search->tried.count;
    return sc_index_map_add(&search->tried, hash, known) == known;
}

static void try_configuration(struct search *search, const struct configuration *configuration)
{
    struct sc_stage stage;
    sc_stage_init(&stage, search->layout, 0);
    assign_with_slot(search, configuration, stage.buffers);
    if (!is_new(search, stage.buffers)) {
        sc_stage_free(&stage);
        return;
    }
    for (size_t i = search->layout->pinned_count; i < search->layout->partitions.count; i++)
        stage.assignments[i].buffer = sc_stage_coldest(&stage);
    for (size_t i = 0; i < search->ids.count; i++) {
        uint8_t choice = search->choices[i];
        stage.assignments[search->ids.items[i]].buffer =
            choice == SC_UNASSIGNED ? SC_BUFFER_UNCACHED : (uint8_t)(SC_BUFFER_FIRST + choice);
    }
    sc_best_candidates_offer(&search->best, stage);
}

static void try_ratios(struct search *search, struct configuration configuration, uint32_t buffer)
{
    if (buffer == configuration.count) {
        try_configuration(search, &configuration);
    } else if (search->options->ratio_count) {
        configuration.ratios[buffer] = search->options->ratios[buffer];
        try_ratios(search, configuration, buffer + 1);
    } else {
        for (size_t i = 0; i < SC_COUNT(RATIOS); i++) {
            configuration.ratios[buffer] = RATIOS[i];
            try_ratios(search, configuration, buffer + 1);
        }
    }
}

/* Adds one more sub-buffer in every way, until the shares come to 100. */
static void try_shares(struct search *search, struct configuration configuration, uint32_t left)
{
    const struct sc_planning_options *options = search->options;
    uint32_t buffer = configuration.count++;
    if (!left) {
        configuration.count--;
        if (!options->ratio_count || options->ratio_count == configuration.count)
            try_ratios(search, configuration, 0);
    } else if (buffer < options->share_count) {
        configuration.shares[buffer] = options->shares[buffer];
        try_shares(search, configuration, left - options->shares[buffer]);
    } else {
        for (uint32_t share = left; buffer < SC_SUB_BUFFERS && share; share -= SHARE_STEP) {
            configuration.shares[buffer] = share;
            try_shares(search, configuration, left - share);
        }
    }
}

/* Every partition must fit the smallest sub-buffer, with a slot of its own size set aside. */
static uint32_t partition_max_bytes(const struct sc_plan_context *context)
{
    const struct sc_planning_options *options = context->analysis->options;
    uint32_t share = options->share_count ? 100 : SHARE_STEP;
    for (size_t i = 0; i < options->share_count; i++)
        share = SC_MIN(share, options->shares[i]);
    return SC_MAX(context->room * share / (100 + share) & ~1u, LEAST_MAX_BYTES);
}

static struct sc_stage search_configurations(struct sc_plan_context *context,
                                             enum sc_criterion criterion)
{
    const struct sc_analysis *analysis = context->analysis;
    struct search search = {
        .context = context,
        .options = analysis->options,
        .criterion = criterion,
        .layout = sc_plan_context_cut(context, partition_max_bytes(context)),
        .best = {.context = context,
                 .traces = &analysis->small_sample,
                 .capacity = SHORTLIST_LENGTH},
    };
    for (size_t i = search.layout->pinned_count; i < search.layout->partitions.count; i++) {
        const struct sc_partition *partition = search.layout->partitions.items[i];
        if (!partition->frequency)
            continue;
        SC_PUSH(search.ids, partition->id);
        SC_PUSH(search.assignees, (struct sc_assignee){partition->bytes, partition->frequency});
    }
    sc_assigner_open(&search.assigner, search.assignees.items, (uint32_t)search.assignees.count);
    search.choices = sc_alloc(search.assignees.count, 1);
    try_shares(&search, (struct configuration){0}, 100);

    sc_assigner_close(&search.assigner);
    sc_layout_release(search.layout);
    sc_index_map_free(&search.tried);
    free(search.choices);
    free(search.assignees.items);
    free(search.ids.items);
    return sc_best_candidates_choose(&search.best, &analysis->large_sample);
}

/* The best stage meets plain FIFO on the whole of the training, so it can never be worse there. */
static struct sc_stage better_than_fifo(struct sc_plan_context *context, struct sc_stage planned)
{
    const sc_traces *traces = &context->analysis->training.traces;
    struct sc_stage fifo = sc_fifo_stage(context);
    struct sc_replay own = {0};
    struct sc_replay baseline = {.limit = sc_plan_context_replay(context, &planned, traces, &own)};
    bool fifo_wins = sc_plan_context_replay(context, &fifo, traces, &baseline) <= own.cost;
    sc_stage_free(fifo_wins ? &planned : &fifo);
    return fifo_wins ? fifo : planned;
}

static void plan_by(struct sc_plan_context *context, enum sc_criterion criterion)
{
    const struct sc_planning_options *options = context->analysis->options;
    struct sc_stage stage = search_configurations(context, criterion);
    bool is_fixed = options->share_count || options->ratio_count;
    sc_plan_context_adopt(context, is_fixed ? stage : better_than_fifo(context, stage));
}

void sc_plan_frequency(struct sc_plan_context *context)
{
    plan_by(context, SC_BY_FREQUENCY);
}

void sc_plan_density(struct sc_plan_context *context)
{
    plan_by(context, SC_BY_DENSITY);
}
