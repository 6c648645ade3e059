#include "planner/schemes/keep.h"

#include <stdlib.h>

/* Each round keeps some more and looks again, since what is kept changes what else misses. */
enum {
    ROUNDS = 3,
    PHASES = 16,
    KEPT = SC_BUFFER_FIRST,
    FIFO = SC_BUFFER_FIRST + 1
};

struct candidate {
    uint32_t partition;
    double worth;
};

struct keeper {
    struct sc_stage stage;
    uint32_t round_trip_bytes;
    uint16_t *phases; /* for each partition, a bit for each stretch of the run that missed it */
    uint32_t loads[PHASES];
};

static void find_phases(struct keeper *keeper, const sc_miss_log *log, enum sc_keeping keeping)
{
    for (size_t i = 0; i < log->count; i++) {
        if (log->items[i].partition != SC_NONE)
            keeper->phases[log->items[i].partition] |=
                (uint16_t)(keeping == SC_KEEP_ALWAYS ? UINT16_MAX : 1u << i * PHASES / log->count);
    }
}

static int by_falling_worth(const void *left, const void *right)
{
    const struct candidate *a = left;
    const struct candidate *b = right;
    return a->worth != b->worth ? SC_ORDER(b->worth, a->worth)
                                : SC_ORDER(a->partition, b->partition);
}

static struct candidate *rank(const struct keeper *keeper, const sc_miss_log *log)
{
    const struct sc_layout *layout = keeper->stage.layout;
    struct candidate *ranked = sc_alloc(layout->partitions.count, sizeof *ranked);
    for (size_t i = 0; i < log->count; i++) {
        if (log->items[i].is_repeat && log->items[i].partition != SC_NONE)
            ranked[log->items[i].partition].worth += log->items[i].weight;
    }
    for (uint32_t i = 0; i < layout->partitions.count; i++) {
        double bytes = layout->partitions.items[i]->bytes;
        /* About half of all round trips go anyway, once replies carry companions. */
        ranked[i].worth *= (keeper->round_trip_bytes / 2.0 + bytes) / bytes;
        ranked[i].partition = i;
    }
    sc_sort(ranked, layout->partitions.count, sizeof *ranked, by_falling_worth);
    return ranked;
}

static void keep_if_room(struct keeper *keeper, uint32_t id, uint32_t room)
{
    uint32_t bytes = keeper->stage.layout->partitions.items[id]->bytes;
    uint32_t phases = keeper->phases[id];
    if (keeper->stage.assignments[id].buffer != FIFO || !phases)
        return;
    for (uint32_t i = 0; i < PHASES; i++) {
        if (phases >> i & 1 && keeper->loads[i] + bytes > room)
            return;
    }
    for (uint32_t i = 0; i < PHASES; i++)
        keeper->loads[i] += phases >> i & 1 ? bytes : 0;
    keeper->stage.assignments[id].buffer = KEPT;
}

/* What the kept partitions leave unused goes back to the FIFO. */
static void send_kept_at_start(struct keeper *keeper, uint32_t room)
{
    struct sc_stage *stage = &keeper->stage;
    if (!keeper->loads[0])
        return;
    stage->buffers[KEPT] = keeper->loads[0];
    stage->buffers[FIFO] = room - keeper->loads[0];
    for (uint32_t i = 0; i < stage->layout->partitions.count; i++) {
        if (stage->assignments[i].buffer == KEPT)
            SC_PUSH(stage->start_up, i);
    }
    stage->kept_count = stage->start_up.count;
}

struct sc_stage sc_keeping_stage(struct sc_plan_context *context, struct sc_layout *layout,
                                 uint32_t bytes, enum sc_keeping keeping, const sc_traces *traces)
{
    struct keeper keeper = {
        .round_trip_bytes = context->plan->round_trip_bytes,
        .phases = sc_alloc(layout->partitions.count, sizeof(uint16_t)),
    };
    bytes &= ~1u;
    sc_stage_init(&keeper.stage, layout, bytes);
    keeper.stage.buffers[FIFO] = context->room - bytes;
    for (size_t i = layout->pinned_count; i < layout->partitions.count; i++)
        keeper.stage.assignments[i].buffer = FIFO;

    /* Sets that take turns in a circular buffer need slack, or they never settle. */
    uint32_t usable = keeping == SC_KEEP_ALWAYS ? bytes : bytes - bytes / 16;
    for (uint32_t round = 1; round <= ROUNDS; round++) {
        sc_miss_log log = sc_log_misses(context, &keeper.stage, traces);
        if (round == 1)
            find_phases(&keeper, &log, keeping);
        struct candidate *ranked = rank(&keeper, &log);
        for (size_t i = 0; i < layout->partitions.count && ranked[i].worth > 0; i++) {
            uint32_t size = layout->partitions.items[ranked[i].partition]->bytes;
            keep_if_room(&keeper, ranked[i].partition,
                         SC_MIN(usable, usable * round / ROUNDS + size / 2));
        }
        free(ranked);
        free(log.items);
    }
    if (keeping == SC_KEEP_ALWAYS)
        send_kept_at_start(&keeper, context->room);
    free(keeper.phases);
    return keeper.stage;
}
