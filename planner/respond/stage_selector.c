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
struct reply_summary {
    const struct sc_partition *wanted;
    uint64_t cost;
    uint32_t distance; /* bytes sent since `wanted` last was; UINT32_MAX if it seems new */
};

static uint64_t cost_to_fill(const struct sc_stage_selector *selector, uint32_t reply_bytes)
{
    return (uint64_t)selector->room * (selector->plan->round_trip_bytes + reply_bytes) /
           reply_bytes;
}

/* Plan files hold no roles, so they are read off the stages once. */
static enum sc_stage_role role_of(const struct sc_plan *plan, uint32_t index)
{
    const struct sc_stage *stage = &plan->stages[index];
    if (index + 1 == plan->stage_count) {
        bool is_below_regions = index > 0 && plan->stages[index - 1].layout->kind == SC_KIND_REGION;
        return is_below_regions && stage->layout->kind == SC_KIND_FRAGMENT ? SC_ROLE_FRAGMENTS
                                                                           : SC_ROLE_ONE_FIFO;
    }
    if (sc_stage_keeps(stage))
        return SC_ROLE_KEEPING;
    return plan->stages[index + 1].layout->kind == stage->layout->kind ? SC_ROLE_FAST
                                                                       : SC_ROLE_ONE_FIFO;
}

void sc_stage_selector_init(struct sc_stage_selector *selector, const struct sc_plan *plan)
{
    uint32_t slots = SC_MIN(plan->cache_bytes / CACHE_BYTES_PER_HISTORY_SLOT, MOST_HISTORY_SLOTS);
    *selector = (struct sc_stage_selector){
        .plan = plan,
        .history = sc_alloc(slots, sizeof *selector->history),
        .history_slots = slots,
    };
    for (uint32_t i = 0; i < plan->stage_count; i++)
        selector->roles[i] = role_of(plan, i);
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

static struct sc_sending *slot_of(const struct sc_stage_selector *selector, uint32_t guest_address)
{
    return &selector->history[sc_slot_of(guest_address, selector->history_slots)];
}

static uint32_t distance_since(const struct sc_stage_selector *selector, uint32_t guest_address)
{
    const struct sc_sending *sending = slot_of(selector, guest_address);
    return sending->address_plus_one == guest_address + 1 ? selector->clock - sending->clock
                                                          : UINT32_MAX;
}

/* A loop of regions this long might fit as fragments, which hold no code that does not run. */
static bool is_loop(const struct sc_stage_selector *selector, uint32_t distance)
{
    return distance <= 2 * selector->room;
}

static struct reply_summary remember(struct sc_stage_selector *selector,
                                     const struct sc_delivery *delivery)
{
    const struct sc_partition *wanted = delivery->parcels.items[0].partition;
    struct reply_summary summary = {wanted, selector->plan->round_trip_bytes,
                                    distance_since(selector, wanted->address)};
    for (size_t i = 0; i < delivery->parcels.count; i++) {
        const struct sc_partition *partition = delivery->parcels.items[i].partition;
        *slot_of(selector, partition->address) =
            (struct sc_sending){partition->address + 1, selector->clock};
        selector->clock += partition->bytes;
        summary.cost += partition->bytes;
    }
    return summary;
}

static struct sc_assignment assignment_in(const struct sc_stage *stage,
                                          const struct sc_partition *partition)
{
    if (partition->id < stage->layout->partitions.count)
        return stage->assignments[partition->id];
    return (struct sc_assignment){.buffer = sc_stage_coldest(stage)};
}

static uint64_t surprise(const struct sc_stage_selector *selector, struct reply_summary summary)
{
    const struct sc_stage *stage = &selector->plan->stages[selector->stage];
    bool is_expected = assignment_in(stage, summary.wanted).is_expected_again;
    return is_expected ? summary.cost / EXPECTED_DISCOUNT : summary.cost;
}

static bool add_evidence(struct sc_move_evidence *move, uint64_t evidence)
{
    move->evidence += evidence;
    return move->evidence >= move->patience;
}

static void drop_evidence(uint64_t *evidence, uint64_t amount)
{
    *evidence -= SC_MIN(*evidence, amount);
}

static void move_to(struct sc_stage_selector *selector, uint32_t stage)
{
    selector->stage = stage;
    selector->to_unkept.evidence = selector->to_kept.evidence = selector->loop_evidence = 0;
    selector->to_fragments.evidence = selector->to_regions.evidence = 0;
}

static void add_patience(struct sc_move_evidence *move, uint64_t factor, uint64_t most)
{
    move->patience = SC_MIN(move->patience * factor, most);
}

/* Code that comes again within a cacheful would have stayed, had the kept set given up its room. */
static void note_while_keeping(struct sc_stage_selector *selector, struct reply_summary summary)
{
    if (summary.distance > selector->room)
        drop_evidence(&selector->to_unkept.evidence, summary.cost / 8);
    else if (add_evidence(&selector->to_unkept, surprise(selector, summary)))
        move_to(selector, selector->stage + 1);
}

/*
 * The kept set earns its room if it is a fair part of what is fetched again. When both stages have
 * a case, the client takes ever longer turns in each, which costs at most twice the better one.
 */
static bool returns_to_kept_set(struct sc_stage_selector *selector, struct reply_summary summary)
{
    const struct sc_stage *above = &selector->plan->stages[selector->stage - 1];
    if (summary.distance == UINT32_MAX || !sc_stage_keeps(above))
        return false;
    if (assignment_in(above, summary.wanted).buffer != SC_BUFFER_FIRST) {
        drop_evidence(&selector->to_kept.evidence, summary.cost / 3);
        return false;
    }
    if (!add_evidence(&selector->to_kept, summary.cost))
        return false;
    uint64_t most = LONGEST_TURN * cost_to_fill(selector, TYPICAL_REPLY_BYTES);
    add_patience(&selector->to_kept, 2, most);
    add_patience(&selector->to_unkept, 2, most);
    return true;
}

/* Fragments cost twice as much as regions elsewhere, so the loop must be most of the cost. */
static void note_in_fifo(struct sc_stage_selector *selector, struct reply_summary summary)
{
    if (selector->stage > 0 && returns_to_kept_set(selector, summary))
        move_to(selector, selector->stage - 1);
    else if (!is_loop(selector, summary.distance))
        drop_evidence(&selector->to_fragments.evidence, 2 * summary.cost);
    else if (selector->stage + 1 < selector->plan->stage_count &&
             add_evidence(&selector->to_fragments, surprise(selector, summary)))
        move_to(selector, selector->stage + 1);
}

/* The history stands still here, so it shows which regions the loop was made of. */
static void note_fragment(struct sc_stage_selector *selector, const struct sc_partition *fragment)
{
    const struct sc_layout *regions = selector->plan->stages[selector->stage - 1].layout;
    const struct sc_place *place = sc_layout_piece(regions, fragment->address);
    uint32_t guest_address =
        place ? regions->partitions.items[place->partition]->address : fragment->address;
    const struct sc_sending *sending = slot_of(selector, guest_address);
    /* If another region of the loop has taken its slot, it may well have been in the loop too. */
    if (sending->address_plus_one && is_loop(selector, (selector->clock - sending->clock) / 2))
        selector->loop_evidence += fragment->bytes;
    if (!add_evidence(&selector->to_regions, fragment->bytes))
        return;
    if (2 * selector->loop_evidence >= selector->to_regions.evidence)
        add_patience(&selector->to_fragments, BACK_OFF, UINT64_MAX / BACK_OFF);
    else
        add_patience(&selector->to_regions, 2, (uint64_t)LONGEST_TURN * selector->room);
    move_to(selector, selector->stage - 1);
}

/* Code built for speed is large, and worth that only while it fits. There is no way back. */
static void note_while_fast(struct sc_stage_selector *selector, struct reply_summary summary)
{
    if (summary.distance != UINT32_MAX && add_evidence(&selector->to_unkept, summary.cost * 4))
        move_to(selector, selector->stage + 1);
}

void sc_stage_selector_note(struct sc_stage_selector *selector, const struct sc_delivery *delivery)
{
    switch (selector->roles[selector->stage]) {
    case SC_ROLE_KEEPING:
        note_while_keeping(selector, remember(selector, delivery));
        break;
    case SC_ROLE_FAST:
        note_while_fast(selector, remember(selector, delivery));
        break;
    case SC_ROLE_ONE_FIFO:
        note_in_fifo(selector, remember(selector, delivery));
        break;
    case SC_ROLE_FRAGMENTS:
        note_fragment(selector, delivery->parcels.items[0].partition);
        break;
    }
}
