#include "shared/cache/data/dcache_layout.h"

enum {
    SMALLEST_BLOCK_SHIFT = 6,
    /* Blocks grow only while the caches keep so many of them. */
    DCACHE_BLOCKS_WANTED = 64,
    SCACHE_BLOCKS_WANTED = 8,
    DCACHE_BYTES_PER_PREDICTION = 96,
    MOST_PREDICTIONS = 256, /* a descriptor has a byte for it */
    MOST_BUCKETS = 256,     /* more would be out of the checks' reach */
    MOST_STACK_REACH = 2048,
    MOST_PINNED_BYTES = 4096,
    FEWEST_MOVING_SLOTS = 4,
};

static uint32_t at_most(uint32_t value, uint32_t limit)
{
    return value < limit ? value : limit;
}

static bool sizes_are_valid(struct sc_data_sizes sizes)
{
    if (sizes.dcache_bytes < SC_DCACHE_MIN_BYTES || sizes.dcache_bytes > SC_DCACHE_MAX_BYTES)
        return false;
    return !sizes.scache_bytes ||
           (!sizes.holds_constants_only && sizes.scache_bytes >= SC_SCACHE_MIN_BYTES &&
            sizes.scache_bytes <= SC_SCACHE_MAX_BYTES);
}

static uint32_t block_shift_for(struct sc_data_sizes sizes)
{
    uint32_t most = at_most(sizes.dcache_bytes / DCACHE_BLOCKS_WANTED, SC_BLOCK_MAX_BYTES);
    if (sizes.scache_bytes)
        most = at_most(most, sizes.scache_bytes / SCACHE_BLOCKS_WANTED);
    uint32_t shift = SMALLEST_BLOCK_SHIFT;
    while (2u << shift <= most)
        shift++;
    return shift;
}

/* A stack that runs into the pins is laid out around them, in slots of the dcache. */
static uint32_t most_pinned_blocks(const struct sc_dcache_layout *layout)
{
    uint32_t needed = (layout->stack_reach >> layout->block_shift) + 1 + FEWEST_MOVING_SLOTS;
    if (layout->sizes.holds_constants_only || layout->dcache_slots < needed)
        return 0;
    uint32_t share = at_most(layout->dcache_slots / 8, layout->dcache_slots - needed);
    return at_most(share, MOST_PINNED_BYTES >> layout->block_shift);
}

bool sc_dcache_layout_make(struct sc_dcache_layout *layout, struct sc_data_sizes sizes)
{
    if (!sizes_are_valid(sizes))
        return false;
    layout->sizes = sizes;
    layout->block_shift = block_shift_for(sizes);
    layout->block_bytes = 1u << layout->block_shift;
    uint32_t slot_bytes = layout->block_bytes + sizeof(struct sc_dcache_node);

    layout->bucket_count = 2;
    while (layout->bucket_count < MOST_BUCKETS &&
           layout->bucket_count * slot_bytes * 2 <= sizes.dcache_bytes)
        layout->bucket_count *= 2;
    layout->prediction_count =
        at_most(sizes.dcache_bytes / DCACHE_BYTES_PER_PREDICTION, MOST_PREDICTIONS);
    layout->predictions =
        SC_WORD_SPILLED - (int32_t)(layout->prediction_count * sizeof(struct sc_dcache_prediction));
    layout->buckets = layout->predictions - (int32_t)(layout->bucket_count * sizeof(uint32_t));

    layout->dcache_slots = (sizes.dcache_bytes + (uint32_t)layout->buckets) / slot_bytes;
    layout->scache_slots = sizes.scache_bytes / slot_bytes;
    uint32_t slot_count = layout->dcache_slots + layout->scache_slots;
    layout->slots = layout->buckets - (int32_t)(slot_count << layout->block_shift);
    layout->nodes = layout->slots - (int32_t)(slot_count * sizeof(struct sc_dcache_node));
    layout->stack_reach =
        at_most(layout->scache_slots / 2 << layout->block_shift, MOST_STACK_REACH);
    layout->most_pinned_blocks = most_pinned_blocks(layout);
    return true;
}
