#include "planner/respond/responder.h"

#include <stdlib.h>

/* Predicted misses may take this part of the FIFO in one reply. */
enum {
    PREDICTED_SHARE_DIVISOR = 3
};

/* Where a partition lies in the client's tcache. */
struct cache_span {
    uint32_t start_offset, end_offset;
};

static bool sends_companions(const struct sc_plan *plan)
{
    for (uint32_t i = 0; i < plan->stage_count; i++) {
        if (plan->stages[i].companions.count || plan->stages[i].start_up.count)
            return true;
    }
    return plan->adaptation == SC_ADAPT_STAGES;
}

void sc_responder_init(struct sc_responder *responder, const struct sc_plan *plan,
                       bool wants_mirror)
{
    *responder = (struct sc_responder){
        .plan = plan,
        .stage = plan->stages,
        .has_mirror = wants_mirror || sends_companions(plan),
        .window = {.size = plan->window, .threshold = plan->threshold},
    };
    if (responder->has_mirror)
        sc_mirror_init(&responder->mirror, plan->cache_bytes, sc_lookup_bytes(&plan->lookup));
    if (plan->adaptation == SC_ADAPT_STAGES) {
        sc_stage_selector_init(&responder->selector, plan);
        sc_miss_predictor_init(&responder->predictor, plan->cache_bytes);
    }
}

void sc_responder_init_stored(struct sc_responder *responder, const struct sc_stored_plan *stored,
                              bool wants_mirror)
{
    const struct sc_plan *plan = stored->plan;
    *responder = (struct sc_responder){.plan = plan,
                                       .stage = plan->stages,
                                       .has_mirror = wants_mirror,
                                       .next_in_bundle = stored->next_in_bundle};
    if (wants_mirror)
        sc_mirror_init(&responder->mirror, plan->cache_bytes, sc_lookup_bytes(&plan->lookup));
}

void sc_responder_free(struct sc_responder *responder)
{
    sc_mirror_free(&responder->mirror);
    sc_miss_window_free(&responder->window);
    sc_miss_predictor_free(&responder->predictor);
    sc_stage_selector_free(&responder->selector);
    sc_index_map_free(&responder->history);
    free(responder->delivery.parcels.items);
}

/* A partition too large for its planned buffer goes to the largest. */
static uint8_t buffer_for(const struct sc_stage *stage, const struct sc_partition *partition)
{
    uint8_t buffer = partition->id < stage->layout->partitions.count
                         ? stage->assignments[partition->id].buffer
                         : sc_stage_coldest(stage);
    if (partition->bytes <= stage->buffers[buffer])
        return buffer;
    buffer = SC_BUFFER_FIRST;
    for (uint32_t other = SC_BUFFER_FIRST; other < SC_BUFFERS; other++) {
        if (stage->buffers[other] > stage->buffers[buffer])
            buffer = (uint8_t)other;
    }
    return buffer;
}

static uint8_t promote(const struct sc_stage *stage, const struct sc_partition *partition,
                       uint8_t buffer)
{
    uint8_t hotter = sc_stage_hotter(stage, buffer);
    if (buffer <= SC_BUFFER_FIRST || partition->bytes > stage->buffers[hotter])
        return buffer;
    return hotter | SC_BLUEPRINT_PROMOTED;
}

/* Returns its cache offset, if there is a mirror. */
static uint32_t send(struct sc_responder *responder, const struct sc_partition *partition,
                     uint8_t blueprint)
{
    /* The device need not record the links to what stays for good. */
    if (responder->plan->lookup.shape.links && responder->stage->kept_count &&
        blueprint == SC_BUFFER_FIRST)
        blueprint |= SC_BLUEPRINT_MARKED;
    SC_PUSH(responder->delivery.parcels, (struct sc_parcel){partition, blueprint});
    return responder->has_mirror ? sc_mirror_place(&responder->mirror, partition, blueprint) : 0;
}

/* Skips a partition that is resident, or that would evict the wanted one. */
static void send_unasked(struct sc_responder *responder, uint32_t id, struct cache_span wanted)
{
    const struct sc_stage *stage = responder->stage;
    const struct sc_partition *partition = stage->layout->partitions.items[id];
    uint8_t buffer = buffer_for(stage, partition);
    if (sc_mirror_holds(&responder->mirror, id) || partition->bytes > stage->buffers[buffer])
        return;
    uint32_t cache_offset =
        sc_tcache_next_place(&responder->mirror.tcache, buffer, partition->bytes);
    if (cache_offset >= wanted.end_offset || cache_offset + partition->bytes <= wanted.start_offset)
        send(responder, partition, buffer);
}

static void send_buffers(struct sc_responder *responder, uint32_t first_buffer)
{
    const uint32_t *buffers = responder->stage->buffers;
    uint32_t end = SC_BUFFERS;
    while (end > first_buffer + 1 && !buffers[end - 1])
        end--;
    responder->delivery.buffers = buffers + first_buffer;
    responder->delivery.buffer_count = end - first_buffer;
    if (responder->has_mirror)
        sc_mirror_resize(&responder->mirror, buffers, first_buffer);
}

void sc_responder_welcome(struct sc_responder *responder)
{
    const struct sc_stage *stage = responder->stage;
    const struct sc_layout *layout = stage->layout;
    responder->delivery.missed_guest_address = sc_code_base(layout->translator.program);
    send_buffers(responder, SC_BUFFER_PINNED);
    for (size_t i = 0; i < layout->pinned_count; i++)
        send(responder, layout->partitions.items[i], SC_BUFFER_PINNED);
    for (size_t i = 0; responder->next_in_bundle && i < stage->kept_count; i++)
        send(responder, layout->partitions.items[stage->start_up.items[i]], SC_BUFFER_FIRST);
    for (size_t i = 0; !responder->next_in_bundle && i < stage->start_up.count; i++)
        send_unasked(responder, stage->start_up.items[i], (struct cache_span){0});
}

void sc_responder_begin(struct sc_responder *responder, uint32_t guest_address)
{
    responder->delivery.missed_guest_address = guest_address;
    responder->delivery.buffer_count = 0;
    responder->delivery.parcels.count = 0;
    const struct sc_stage *stage = &responder->plan->stages[responder->selector.stage];
    const struct sc_stage *left = responder->stage;
    if (stage == left)
        return;
    responder->stage = stage;
    send_buffers(responder, SC_BUFFER_FIRST);
    if (stage->layout != left->layout)
        sc_mirror_forget_evicted(&responder->mirror);
}

/* What training fetched only once says nothing of what follows when it is fetched again. */
static bool is_as_trained(const struct sc_responder *responder, uint32_t id)
{
    const struct sc_stage *stage = responder->stage;
    return id < stage->layout->partitions.count &&
           (sc_mirror_residence(&responder->mirror, id) != SC_EVICTED ||
            stage->assignments[id].is_expected_again);
}

static const struct sc_companions *planned_companions(const struct sc_responder *responder,
                                                      const struct sc_partition *wanted)
{
    const struct sc_stage *stage = responder->stage;
    uint32_t index =
        sc_index_map_get(&stage->companions_at, responder->delivery.missed_guest_address);
    bool applies = index != SC_NONE && is_as_trained(responder, wanted->id);
    return applies ? &stage->companions.items[index] : NULL;
}

static void send_companions(struct sc_responder *responder, const struct sc_companions *list,
                            struct cache_span wanted)
{
    for (uint32_t i = 0; i < list->count; i++) {
        uint32_t id = responder->stage->companion_ids.items[list->first + i];
        if (is_as_trained(responder, id))
            send_unasked(responder, id, wanted);
    }
}

static void send_predicted(struct sc_responder *responder, struct cache_span wanted)
{
    const struct sc_stage *stage = responder->stage;
    uint32_t most_bytes = stage->buffers[sc_stage_coldest(stage)] / PREDICTED_SHARE_DIVISOR;
    for (uint32_t guest_address, bytes = wanted.end_offset - wanted.start_offset;
         bytes < most_bytes && sc_miss_predictor_predict(&responder->predictor, &guest_address);) {
        const struct sc_place *entry = sc_layout_entry(stage->layout, guest_address);
        if (!entry)
            return;
        send_unasked(responder, entry->partition, wanted);
        bytes += stage->layout->partitions.items[entry->partition]->bytes;
    }
}

/* Coming back to a stage, the set that it keeps for good is sent in one go, as in the welcome. */
static void send_kept_set(struct sc_responder *responder, struct cache_span wanted)
{
    const struct sc_stage *stage = responder->stage;
    for (size_t i = 0; i < stage->kept_count; i++)
        send_unasked(responder, stage->start_up.items[i], wanted);
}

/* The device's policy does the placing. */
static bool send_to_policy(struct sc_responder *responder, const struct sc_partition *wanted)
{
    const struct sc_policy_plan *policy = &responder->plan->policy;
    if (wanted->bytes > responder->stage->buffers[SC_BUFFER_FIRST] ||
        !sc_policy_plan_holds(policy, wanted->bytes))
        return false;
    send(responder, wanted,
         SC_BUFFER_FIRST | sc_policy_plan_mark(policy, &responder->history, wanted->address));
    return true;
}

static void send_bundle(struct sc_responder *responder, const struct sc_partition *wanted,
                        uint8_t buffer)
{
    const uint32_t *next = responder->next_in_bundle;
    send(responder, wanted, buffer);
    if (wanted->id >= responder->stage->layout->partitions.count)
        return;
    for (uint32_t id = next[wanted->id]; id != wanted->id; id = next[id])
        send(responder, responder->stage->layout->partitions.items[id], buffer);
}

bool sc_responder_send(struct sc_responder *responder, const struct sc_partition *wanted)
{
    if (sc_has_policy(&responder->plan->policy))
        return send_to_policy(responder, wanted);
    const struct sc_stage *stage = responder->stage;
    uint8_t blueprint = buffer_for(stage, wanted);
    /* A client that asks for pinned code has it already, and a second copy would evict a pin. */
    if (wanted->bytes > stage->buffers[blueprint] || blueprint == SC_BUFFER_PINNED)
        return false;
    if (responder->next_in_bundle) {
        send_bundle(responder, wanted, blueprint);
        return true;
    }
    if (responder->plan->adaptation == SC_ADAPT_PROMOTE) {
        sc_miss_window_note(&responder->window, wanted->address);
        if (sc_miss_window_promotes(&responder->window, wanted->address))
            blueprint = promote(stage, wanted, blueprint);
    }
    const struct sc_companions *companions = planned_companions(responder, wanted);
    uint32_t cache_offset = send(responder, wanted, blueprint);
    struct cache_span span = {cache_offset, cache_offset + wanted->bytes};
    if (responder->delivery.buffer_count)
        send_kept_set(responder, span);
    sc_miss_predictor_note(&responder->predictor, responder->delivery.missed_guest_address);
    if (companions)
        send_companions(responder, companions, span);
    else
        send_predicted(responder, span);
    if (responder->plan->adaptation == SC_ADAPT_STAGES)
        sc_stage_selector_note(&responder->selector, &responder->delivery);
    return true;
}
