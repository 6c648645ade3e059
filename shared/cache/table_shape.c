#include "shared/cache/table_shape.h"

enum {
    /* Below this, walking every header and scanning all code is quick enough. */
    LEAST_INDEXED_BYTES = 2560,
    LEAST_ZONE_SHIFT = 8,
    /* A search reads a word of each zone, and then walks a few zones. */
    BEST_ZONE_COUNT = 32,
    MOST_ZONE_SHIFT = 11,
    BYTES_PER_SIGNATURE_WORD = 256,
    /* With more zones there are more to mistake, so signatures get twice the bits. */
    LEAST_BYTES_WITH_WIDE_SIGNATURES = 12 << 10,
    /* Nine evictions in ten find fewer links than this that need a record. */
    BYTES_PER_LINK = 160,
    MOST_LINKS = 512,
    /* A scan of this much takes less time than a UART's FIFO can wait. */
    MOST_BYTES_WITHOUT_BACKLOG = 2048,
    BYTES_PER_BACKLOG_BYTE = 512,
};

struct sc_table_shape sc_table_shape_for(uint32_t free_bytes, uint32_t slots, uint32_t ways,
                                         bool runs_policy)
{
    struct sc_table_shape shape = {.slots = slots, .ways = slots ? ways : 0, .zone_words = 1};
    uint32_t table_bytes = sc_table_keys_at(shape.slots, shape.ways);
    if (runs_policy || free_bytes < table_bytes + LEAST_INDEXED_BYTES)
        return shape;
    uint32_t bytes = free_bytes - table_bytes;
    shape.links = bytes / BYTES_PER_LINK < MOST_LINKS ? bytes / BYTES_PER_LINK : MOST_LINKS;
    bytes -= shape.links * SC_LINK_RECORD_BYTES;
    shape.zone_shift = LEAST_ZONE_SHIFT;
    while (bytes >> shape.zone_shift > BEST_ZONE_COUNT && shape.zone_shift < MOST_ZONE_SHIFT)
        shape.zone_shift++;
    shape.zone_words = (1u << shape.zone_shift) / BYTES_PER_SIGNATURE_WORD;
    if (bytes >= LEAST_BYTES_WITH_WIDE_SIGNATURES)
        shape.zone_words *= 2;
    uint32_t zone_cost =
        (1u << shape.zone_shift) + shape.zone_words * SC_SIGNATURE_WORD_BYTES + SC_ZONE_START_BYTES;
    shape.zones = (bytes + zone_cost - 1) / zone_cost;
    return shape;
}

uint32_t sc_table_area_bytes(const struct sc_table_shape *shape, uint32_t free_bytes)
{
    uint32_t backlog_bytes =
        free_bytes > MOST_BYTES_WITHOUT_BACKLOG ? free_bytes / BYTES_PER_BACKLOG_BYTE : 0;
    uint32_t bytes = sc_table_parts_bytes(shape) + backlog_bytes;
    return (bytes + SC_SLOT_BYTES - 1) / SC_SLOT_BYTES * SC_SLOT_BYTES;
}

bool sc_table_shape_is_valid(const struct sc_table_shape *shape, uint32_t free_bytes)
{
    uint32_t area_bytes = sc_table_area_bytes(shape, free_bytes);
    return area_bytes < free_bytes &&
           (!shape->zones || shape->zones << shape->zone_shift >= free_bytes - area_bytes);
}

void sc_table_shape_write(const struct sc_table_shape *shape,
                          uint32_t numbers[SC_TABLE_SHAPE_NUMBERS])
{
    numbers[0] = shape->slots;
    numbers[1] = shape->ways;
    numbers[2] = shape->zones;
    numbers[3] = shape->zone_shift;
    numbers[4] = shape->zone_words;
    numbers[5] = shape->links;
}

struct sc_table_shape sc_table_shape_read(const uint32_t numbers[SC_TABLE_SHAPE_NUMBERS])
{
    return (struct sc_table_shape){numbers[0], numbers[1], numbers[2],
                                   numbers[3], numbers[4], numbers[5]};
}
