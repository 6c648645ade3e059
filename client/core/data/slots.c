#include "client/core/data/slots.h"

#include "shared/cache/clear.h"
#include "shared/cache/step_counts.h"

static uint32_t slot_count(const struct sc_dcache *dcache)
{
    return dcache->layout.dcache_slots + dcache->layout.scache_slots;
}

static uint32_t *bucket_of(const struct sc_dcache *dcache, sc_guest_address block)
{
    const struct sc_dcache_layout *layout = &dcache->layout;
    return sc_dcache_word(dcache, layout->buckets) +
           (block >> layout->block_shift & (layout->bucket_count - 1));
}

static sc_device_address first_node_address(const struct sc_dcache *dcache)
{
    return dcache->core->config->cache_address + (uint32_t)dcache->layout.nodes;
}

static uint32_t slot_of_node(const struct sc_dcache *dcache, sc_device_address node_address)
{
    uint32_t slot = (node_address - first_node_address(dcache)) / sizeof(struct sc_dcache_node);
    return slot < slot_count(dcache) ? slot : SC_NO_SLOT;
}

/* The link that leads to the block's node, or NULL. Code from a server could spoil the links. */
static uint32_t *link_to(const struct sc_dcache *dcache, sc_guest_address block)
{
    uint32_t *link = bucket_of(dcache, block);
    SC_COUNT_STEPS(BLOCK_SOUGHT, 1);
    for (uint32_t left = slot_count(dcache); left; left--) {
        uint32_t slot = slot_of_node(dcache, *link);
        if (slot == SC_NO_SLOT)
            break;
        SC_COUNT_STEPS(NODE_PASSED, 1);
        if (sc_slots_block(dcache, slot) == block)
            return link;
        link = &sc_slots_node(dcache, slot)->next;
    }
    return 0;
}

uint32_t sc_slots_find(const struct sc_dcache *dcache, sc_guest_address block)
{
    const uint32_t *link = link_to(dcache, block);
    return link ? slot_of_node(dcache, *link) : SC_NO_SLOT;
}

void sc_slots_retag(struct sc_dcache *dcache, uint32_t slot, uint32_t tag)
{
    struct sc_dcache_node *node = sc_slots_node(dcache, slot);
    uint32_t *link = node->tag & SC_TAG_EMPTY ? 0 : link_to(dcache, sc_slots_block(dcache, slot));
    if (link)
        *link = node->next;
    SC_COUNT_STEPS(RETAG, 1);
    node->tag = tag;
    if (tag & SC_TAG_EMPTY)
        return;
    sc_guest_address block = sc_slots_block(dcache, slot);
    link = bucket_of(dcache, block);
    node->delta = sc_slots_address(dcache, slot) - block;
    node->next = *link;
    *link = first_node_address(dcache) + slot * (uint32_t)sizeof *node;
#if SC_CORE_EVENTS
    if (dcache->watch.retagged)
        dcache->watch.retagged(dcache->watch.context, sc_slots_address(dcache, slot));
#endif
}

static void drop_prediction(struct sc_dcache_prediction *prediction)
{
    prediction->block = SC_IDLE_BLOCK;
    prediction->delta = 0;
}

void sc_slots_reset(struct sc_dcache *dcache)
{
    for (uint32_t slot = 0; slot < slot_count(dcache); slot++)
        sc_slots_node(dcache, slot)->tag = SC_TAG_EMPTY;
    sc_clear_words(sc_dcache_word(dcache, dcache->layout.buckets),
                   (uint32_t)-dcache->layout.buckets);
    for (uint32_t i = 0; i < dcache->layout.prediction_count; i++)
        drop_prediction(sc_slots_prediction(dcache, i));
}

void sc_slots_swap(struct sc_dcache *dcache, uint32_t first, uint32_t second)
{
    if (first == second)
        return;
    uint32_t first_tag = sc_slots_node(dcache, first)->tag;
    uint32_t second_tag = sc_slots_node(dcache, second)->tag;
    sc_slots_retag(dcache, first, SC_TAG_EMPTY);
    sc_slots_retag(dcache, second, first_tag);
    sc_slots_retag(dcache, first, second_tag);
    uint32_t *a = (uint32_t *)sc_slots_bytes(dcache, first);
    uint32_t *b = (uint32_t *)sc_slots_bytes(dcache, second);
    for (uint32_t i = 0; i < dcache->layout.block_bytes / sizeof *a; i++) {
        SC_COUNT_STEPS(BLOCK_WORD_SWAPPED, 1);
        uint32_t word = a[i];
        a[i] = b[i];
        b[i] = word;
    }
    if (dcache->spare == first)
        dcache->spare = second;
    else if (dcache->spare == second)
        dcache->spare = first;
}

void sc_slots_check_predictions(struct sc_dcache *dcache)
{
    for (uint32_t i = 0; i < dcache->layout.prediction_count; i++) {
        struct sc_dcache_prediction *prediction = sc_slots_prediction(dcache, i);
        SC_COUNT_STEPS(PREDICTION_CHECKED, 1);
        uint32_t slot = sc_slots_find(dcache, prediction->block);
        if (slot == SC_NO_SLOT || sc_slots_node(dcache, slot)->delta != prediction->delta)
            drop_prediction(prediction);
    }
}

static bool drop_predictions_of(struct sc_dcache *dcache, sc_guest_address block)
{
    SC_COUNT_STEPS(PREDICTION_PASSED, dcache->layout.prediction_count);
    bool was_predicted = false;
    for (uint32_t i = 0; i < dcache->layout.prediction_count; i++) {
        struct sc_dcache_prediction *prediction = sc_slots_prediction(dcache, i);
        if (prediction->block == block && block != SC_IDLE_BLOCK) {
            drop_prediction(prediction);
            was_predicted = true;
        }
    }
    return was_predicted;
}

/* The clock algorithm. A block in use is soon predicted again, which serves as its mark. */
uint32_t sc_slots_choose_victim(struct sc_dcache *dcache)
{
    for (;;) {
        uint32_t slot = dcache->hand + 1 < sc_slots_first_pinned(dcache) ? dcache->hand + 1 : 0;
        dcache->hand = slot;
        if (slot == dcache->spare || slot - dcache->window_slot < dcache->window_slots)
            continue;
        if (sc_slots_node(dcache, slot)->tag & SC_TAG_EMPTY ||
            !drop_predictions_of(dcache, sc_slots_block(dcache, slot)))
            return slot;
    }
}
