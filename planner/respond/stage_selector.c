#include "planner/respond/stage_selector.h"

#include <stdlib.h>

enum {
    CACHE_BYTES_PER_HISTORY_SLOT = 32,
    MOST_HISTORY_SLOTS = 2048,
    TYPICAL_REPLY_BYTES = 400,
    TYPICAL_FRAGMENT_BYTES = 24,
    EXPECTED_DISCOUNT = 16, /* a repeat that training showed too is this much weaker evidence */
    BACK_OFF = 8,
    LONGEST_TURN = 16, /* in cachefuls */
};

/* When a region was last sent. The table is direct-mapped, so it may forget. */
struct sc_sending {
    uint32_t address_plus_one;
    uint32_t clock;
};

/* What one reply tells. */
struct sign {
    const struct sc_partition *wanted;
    uint64_t cost;
    uint32_t distance; /* bytes sent since `wanted` last was; UINT32_MAX if it seems new */
};

static uint64_t cost_to_fill(const struct sc_stage_selector *selector, uint32_t reply_bytes)
{
    return (uint64_t)selector->room * (selector->plan->round_trip_bytes + reply_bytes) /
           reply_bytes;
}

void sc_stage_selector_init(struct sc_stage_selector *selector, const struct sc_plan *plan)
{
    uint32_t slots = SC_MIN(plan->cache_bytes / CACHE_BYTES_PER_HISTORY_SLOT, MOST_HISTORY_SLOTS);
    *selector = (struct sc_stage_selector){
        .plan = plan,
        .history = sc_alloc(slots, sizeof *selector->history),
        .history_slots = slots,
    };
    for (size_t i = SC_BUFFER_FIRST; i < SC_BUFFERS; i++)
        selector->room += plan->stages[0].buffers[i];
    selector->to_unkept.patience = 2 * cost_to_fill(selector, TYPICAL_REPLY_BYTES);
    selector->to_kept.patience = 2 * cost_to_fill(selector, TYPICAL_REPLY_BYTES);
    selector->to_fragments.patience = cost_to_fill(selector, TYPICAL_FRAGMENT_BYTES);
    selector->to_regions.patience = selector->room + selector->room / 4;
}

void sc_stage_selector_free(struct sc_stage_selector *selector)
{
    free(selector->history);
}

static struct sc_sending *slot_of(const struct sc_stage_selector *selector, uint32_t address)
{
    return &selector->history[sc_slot_of(address, selector->history_slots)];
}

static uint32_t distance_since(const struct sc_stage_selector *selector, uint32_t address)
{
    const struct sc_sending *sending = slot_of(selector, address);
    return sending->address_plus_one == address + 1 ? selector->clock - sending->clock : UINT32_MAX;
}

/* A loop of regions this long might fit as fragments, which hold no code that does not run. */
static bool is_loop(const struct sc_stage_selector *selector, uint32_t distance)
{
    return distance <= 2 * selector->room;
}

static struct sign remember(struct sc_stage_selector *selector, const struct sc_delivery *delivery)
{
    const struct sc_partition *wanted = delivery->parcels.items[0].partition;
    struct sign sign = {wanted, selector->plan->round_trip_bytes,
                        distance_since(selector, wanted->address)};
    for (size_t i = 0; i < delivery->parcels.count; i++) {
        const struct sc_partition *partition = delivery->parcels.items[i].partition;
        *slot_of(selector, partition->address) =
            (struct sc_sending){partition->address + 1, selector->clock};
        selector->clock += partition->bytes;
        sign.cost += partition->bytes;
    }
    return sign;
}

static struct sc_assignment assignment_in(const struct sc_stage *stage,
                                          const struct sc_partition *partition)
{
    if (partition->id < stage->layout->partitions.count)
        return stage->assignments[partition->id];
    return (struct sc_assignment){.buffer = sc_stage_coldest(stage)};
}

static uint64_t surprise(const struct sc_stage_selector *selector, struct sign sign)
{
    const struct sc_stage *stage = &selector->plan->stages[selector->stage];
    bool is_expected = assignment_in(stage, sign.wanted).is_expected_again;
    return is_expected ? sign.cost / EXPECTED_DISCOUNT : sign.cost;
}

static bool press(struct sc_pressure *pressure, uint64_t evidence)
{
    pressure->evidence += evidence;
    return pressure->evidence >= pressure->patience;
}

static void relieve(uint64_t *evidence, uint64_t amount)
{
    *evidence -= SC_MIN(*evidence, amount);
}

static void move(struct sc_stage_selector *selector, uint32_t stage)
{
    selector->stage = stage;
    selector->to_unkept.evidence = selector->to_kept.evidence = selector->loop_evidence = 0;
    selector->to_fragments.evidence = selector->to_regions.evidence = 0;
}

static void lengthen(struct sc_pressure *pressure, uint64_t factor, uint64_t most)
{
    pressure->patience = SC_MIN(pressure->patience * factor, most);
}

/* Code that comes again within a cacheful would have stayed, had the kept set given up its room. */
static void note_while_keeping(struct sc_stage_selector *selector, struct sign sign)
{
    if (sign.distance > selector->room)
        relieve(&selector->to_unkept.evidence, sign.cost / 8);
    else if (press(&selector->to_unkept, surprise(selector, sign)))
        move(selector, selector->stage + 1);
}

/*
 * The kept set earns its room if it is a fair part of what is fetched again. When both stages have
 * a case, the client takes ever longer turns in each, which costs at most twice the better one.
 */
static bool returns_to_kept_set(struct sc_stage_selector *selector, struct sign sign)
{
    const struct sc_stage *above = &selector->plan->stages[selector->stage - 1];
    if (sign.distance == UINT32_MAX || !sc_stage_keeps(above))
        return false;
    if (assignment_in(above, sign.wanted).buffer != SC_BUFFER_FIRST) {
        relieve(&selector->to_kept.evidence, sign.cost / 3);
        return false;
    }
    if (!press(&selector->to_kept, sign.cost))
        return false;
    uint64_t most = LONGEST_TURN * cost_to_fill(selector, TYPICAL_REPLY_BYTES);
    lengthen(&selector->to_kept, 2, most);
    lengthen(&selector->to_unkept, 2, most);
    return true;
}

/* Fragments cost twice as much as regions elsewhere, so the loop must be most of the cost. */
static void note_in_fifo(struct sc_stage_selector *selector, struct sign sign)
{
    if (selector->stage > 0 && returns_to_kept_set(selector, sign))
        move(selector, selector->stage - 1);
    else if (!is_loop(selector, sign.distance))
        relieve(&selector->to_fragments.evidence, 2 * sign.cost);
    else if (selector->stage + 1 < selector->plan->stage_count &&
             press(&selector->to_fragments, surprise(selector, sign)))
        move(selector, selector->stage + 1);
}

/* The history stands still here, so it shows which regions the loop was made of. */
static void note_fragment(struct sc_stage_selector *selector, const struct sc_partition *fragment)
{
    const struct sc_layout *regions = selector->plan->stages[selector->stage - 1].layout;
    const struct sc_place *place = sc_layout_piece(regions, fragment->address);
    uint32_t address =
        place ? regions->partitions.items[place->partition]->address : fragment->address;
    const struct sc_sending *sending = slot_of(selector, address);
    /* If another region of the loop has taken its slot, it may well have been in the loop too. */
    if (sending->address_plus_one && is_loop(selector, (selector->clock - sending->clock) / 2))
        selector->loop_evidence += fragment->bytes;
    if (!press(&selector->to_regions, fragment->bytes))
        return;
    if (2 * selector->loop_evidence >= selector->to_regions.evidence)
        lengthen(&selector->to_fragments, BACK_OFF, UINT64_MAX / BACK_OFF);
    else
        lengthen(&selector->to_regions, 2, (uint64_t)LONGEST_TURN * selector->room);
    move(selector, selector->stage - 1);
}

/* Code built for speed is large, and worth that only while it fits. There is no way back. */
static void note_while_fast(struct sc_stage_selector *selector, struct sign sign)
{
    if (sign.distance != UINT32_MAX && press(&selector->to_unkept, sign.cost * 4))
        move(selector, selector->stage + 1);
}

void sc_stage_selector_note(struct sc_stage_selector *selector, const struct sc_delivery *delivery)
{
    const struct sc_plan *plan = selector->plan;
    const struct sc_stage *stage = &plan->stages[selector->stage];
    bool is_last = selector->stage + 1 == plan->stage_count;
    if (is_last && selector->stage > 0 && stage->layout != stage[-1].layout)
        note_fragment(selector, delivery->parcels.items[0].partition);
    else if (!is_last && sc_stage_keeps(stage))
        note_while_keeping(selector, remember(selector, delivery));
    else if (!is_last && stage[1].layout->kind == stage->layout->kind)
        note_while_fast(selector, remember(selector, delivery));
    else
        note_in_fifo(selector, remember(selector, delivery));
}
