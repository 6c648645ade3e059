#include "planner/plan/companions.h"

#include <stdlib.h>

enum {
    MOST_OCCURRENCES = 48,
    MOST_FOLLOWERS = 48
};

/* A wasted partition costs its bytes and also evicts something, and few samples prove little. */
static const double WASTE_FACTOR = 12;
static const double DOUBT_OCCURRENCES = 0.2;

struct follower {
    uint32_t partition;
    uint32_t count;
    double distance; /* the sum over its sightings, then the mean */
};

struct learner {
    struct sc_stage *stage;
    const sc_miss_log *log;
    double horizon;
    uint32_t round_trip_bytes;
    SC_ARRAY(struct follower) followers;
    uint32_t *follower_of; /* for each partition; meaningful if that follower names it */
    size_t *seen_after;    /* for each partition, one more than the last miss that it followed */
};

static struct follower *follower_for(struct learner *learner, uint32_t partition)
{
    uint32_t *index = &learner->follower_of[partition];
    if (*index >= learner->followers.count ||
        learner->followers.items[*index].partition != partition) {
        *index = (uint32_t)learner->followers.count;
        SC_PUSH(learner->followers, (struct follower){.partition = partition});
    }
    return &learner->followers.items[*index];
}

static void count_followers(struct learner *learner, size_t first)
{
    const struct sc_stage *stage = learner->stage;
    const struct sc_logged_miss *misses = learner->log->items;
    bool is_start = misses[first].guest_address == SC_LOG_START;
    size_t end =
        is_start ? learner->log->count : SC_MIN(learner->log->count, first + 1 + MOST_FOLLOWERS);
    uint32_t filled[SC_BUFFERS] = {0};
    for (size_t i = first + is_start; i < end && misses[i].guest_address != SC_LOG_START; i++) {
        uint32_t id = misses[i].partition;
        if (id == SC_NONE)
            continue;
        uint8_t buffer = stage->assignments[id].buffer;
        filled[buffer] += stage->layout->partitions.items[id]->bytes;
        if (learner->seen_after[id] == first + 1 ||
            filled[buffer] > (is_start ? 1 : learner->horizon) * stage->buffers[buffer])
            break;
        learner->seen_after[id] = first + 1;
        if (i == first)
            continue;
        struct follower *follower = follower_for(learner, id);
        follower->count++;
        follower->distance += (double)(i - first);
    }
}

static int by_distance(const void *left, const void *right)
{
    const struct follower *a = left;
    const struct follower *b = right;
    return a->distance != b->distance ? SC_ORDER(a->distance, b->distance)
                                      : SC_ORDER(a->partition, b->partition);
}

static void keep_worthwhile(struct learner *learner, uint32_t guest_address, uint32_t occurrences)
{
    struct sc_stage *stage = learner->stage;
    struct follower *followers = learner->followers.items;
    for (size_t i = 0; i < learner->followers.count; i++)
        followers[i].distance /= followers[i].count;
    sc_sort(followers, learner->followers.count, sizeof *followers, by_distance);

    sc_numbers ids = {0};
    sc_numbers *list = guest_address == SC_LOG_START ? &stage->start_up : &ids;
    for (size_t i = 0; i < learner->followers.count; i++) {
        double chance = followers[i].count / (occurrences + DOUBT_OCCURRENCES);
        double bytes = (double)stage->layout->partitions.items[followers[i].partition]->wire.count;
        bool is_certain = followers[i].count == occurrences && guest_address == SC_LOG_START;
        if (is_certain || chance * learner->round_trip_bytes > (1 - chance) * WASTE_FACTOR * bytes)
            SC_PUSH(*list, followers[i].partition);
    }
    sc_stage_add_companions(stage, guest_address, ids.items, ids.count);
    free(ids.items);
    learner->followers.count = 0;
}

/* `positions` are where one address is in the log. A spread of them is enough. */
static void learn_address(struct learner *learner, const sc_numbers *positions)
{
    if (learner->log->items[positions->items[0]].guest_address == SC_LOG_UNASKED)
        return;
    size_t stride = positions->count / MOST_OCCURRENCES + 1;
    uint32_t occurrences = 0;
    for (size_t i = 0; i < positions->count; i += stride, occurrences++)
        count_followers(learner, positions->items[i]);
    keep_worthwhile(learner, learner->log->items[positions->items[0]].guest_address, occurrences);
}

void sc_mark_expected(struct sc_stage *stage, const sc_miss_log *log)
{
    for (size_t i = 0; i < log->count; i++) {
        if (log->items[i].is_repeat && log->items[i].partition != SC_NONE)
            stage->assignments[log->items[i].partition].is_expected_again = true;
    }
}

void sc_learn_companions(struct sc_stage *stage, const sc_miss_log *log, double horizon,
                         uint32_t round_trip_bytes)
{
    size_t partitions = stage->layout->partitions.count;
    struct learner learner = {
        .stage = stage,
        .log = log,
        .horizon = horizon,
        .round_trip_bytes = round_trip_bytes,
        .follower_of = sc_alloc(partitions, sizeof(uint32_t)),
        .seen_after = sc_alloc(partitions, sizeof(size_t)),
    };
    SC_ARRAY(sc_numbers) groups = {0};
    struct sc_index_map group_of = {0};
    for (uint32_t i = 0; i < log->count; i++) {
        uint32_t group = sc_index_map_add(&group_of, log->items[i].guest_address, groups.count);
        if (group >= groups.count)
            SC_PUSH(groups, (sc_numbers){0});
        SC_PUSH(groups.items[group], i);
    }
    for (size_t i = 0; i < groups.count; i++) {
        learn_address(&learner, &groups.items[i]);
        free(groups.items[i].items);
    }
    free(groups.items);
    sc_index_map_free(&group_of);
    free(learner.followers.items);
    free(learner.follower_of);
    free(learner.seen_after);
}
