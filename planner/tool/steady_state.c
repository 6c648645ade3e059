#include "planner/tool/steady_state.h"

#include <math.h>
#include <stdlib.h>

/* The share of a run's instructions in which paging is put down to start-up. */
static const double START_UP_SHARE = 0.25;

/* So few are chance: a loop that does not fit has as many on each turn. */
enum {
    MOST_STRAY_RELAPSES = 2
};

static struct sc_fetched_partition *fetched(struct sc_steady_state *state,
                                            const struct sc_partition *partition)
{
    uint32_t index =
        sc_index_map_add(&state->by_address, partition->address, state->partitions.count);
    if (index == state->partitions.count)
        SC_PUSH(state->partitions, (struct sc_fetched_partition){0});
    return &state->partitions.items[index];
}

/* Code may come again once, and besides whenever it was mostly new code that pushed it out. */
static void judge_repeat(struct sc_steady_state *state, const struct sc_replayed_miss *miss)
{
    struct sc_fetched_partition *wanted =
        fetched(state, miss->delivery->parcels.items[0].partition);
    bool is_displaced = state->new_bytes - state->repeated_bytes > wanted->surplus_bytes;
    if (is_displaced || !wanted->has_come_again)
        state->excused_bytes += miss->bytes;
    else
        state->relapses++;
    wanted->has_come_again = true;
}

void sc_steady_state_note(struct sc_steady_state *state, const struct sc_replayed_miss *miss)
{
    if (state->replay->work.instructions < START_UP_SHARE * state->guest_instructions)
        state->start_up = state->replay->work;
    else if (miss->is_repeat)
        judge_repeat(state, miss);
    state->refilled_bytes += miss->is_refill ? miss->bytes : 0;
    *(miss->is_repeat ? &state->repeated_bytes : &state->new_bytes) += miss->bytes;
    for (size_t i = 0; i < miss->delivery->parcels.count; i++)
        fetched(state, miss->delivery->parcels.items[i].partition)->surplus_bytes =
            state->new_bytes - state->repeated_bytes;
}

void sc_steady_state_free(struct sc_steady_state *state)
{
    sc_index_map_free(&state->by_address);
    free(state->partitions.items);
}

bool sc_steady_state_pages(const struct sc_steady_state *state)
{
    return state->relapses > MOST_STRAY_RELAPSES;
}

static double upkeep_instructions(const struct sc_processor_work *work)
{
    return work->handler_instructions - work->loading_instructions;
}

double sc_steady_state_slowdown(const struct sc_steady_state *state)
{
    const struct sc_processor_work *work = &state->replay->work;
    /* Fetching code again is taken to cost what loading did, byte for byte. */
    double loaded_bytes =
        (double)state->replay->counters.code_bytes + state->refilled_bytes - state->repeated_bytes;
    double excused = work->loading_instructions * state->excused_bytes / fmax(loaded_bytes, 1);
    double upkeep = upkeep_instructions(work) - upkeep_instructions(&state->start_up) - excused;
    double steady_instructions = fmax(work->instructions - state->start_up.instructions, 1);
    return work->instructions / fmax(state->guest_instructions, 1) *
           (1 + fmax(upkeep, 0) / steady_instructions);
}
