/*
 * How the table area, which follows the lookup routines, is divided. The server chooses, and sends
 * these numbers in a welcome. docs/traps.md explains the parts.
 *
 *   | keys, targets: for each way | links | zone starts | backlog | signatures |
 */
#ifndef SC_CACHE_TABLE_SHAPE_H
#define SC_CACHE_TABLE_SHAPE_H

#include <stdbool.h>

#include "shared/cache/format.h"

enum {
    SC_TABLE_MOST_SLOTS = 512, /* the lookup's mask must fit an instruction */
    SC_TABLE_MOST_WAYS = 4,
    SC_TABLE_COUNT_LIMIT = 1 << 12, /* zones and links are fewer */
    SC_ZONE_SHIFT_LIMIT = 16,
    SC_ZONE_MOST_WORDS = 64,
    SC_TABLE_KEY_BYTES = 4,
    SC_SIGNATURE_WORD_BYTES = 4,
    SC_ZONE_START_BYTES = 2,
    SC_LINK_RECORD_BYTES = 4,
};

/* In the order of Reply.tables. */
struct sc_table_shape {
    uint32_t slots;      /* in each way: 0, or a power of two from 2 up */
    uint32_t ways;       /* 0 if there are no slots */
    uint32_t zones;      /* of the index, which must cover the buffers; 0: no index */
    uint32_t zone_shift; /* a zone has 2 to this power bytes */
    uint32_t zone_words; /* in a zone's signature: a power of two */
    uint32_t links;      /* that can be recorded; 0: each eviction scans the tcache */
};

enum {
    SC_TABLE_SHAPE_NUMBERS = 6
};

/* The slot that a guest address may have in each way. Counting down shortens the lookup. */
static inline uint32_t sc_table_slot(uint32_t slots, sc_guest_address key)
{
    return ~key / SC_TABLE_KEY_BYTES & (slots - 1);
}

/* From the start of the table area. */
static inline uint32_t sc_table_keys_at(uint32_t slots, uint32_t way)
{
    return way * slots * SC_SLOT_BYTES;
}

static inline uint32_t sc_table_targets_at(uint32_t slots, uint32_t way)
{
    return sc_table_keys_at(slots, way) + slots * SC_TABLE_KEY_BYTES;
}

/* All but the backlog, or more than any cache has if a number is out of range. */
static inline uint32_t sc_table_parts_bytes(const struct sc_table_shape *shape)
{
    bool has_powers_of_two =
        !(shape->slots & (shape->slots - 1)) && !(shape->zone_words & (shape->zone_words - 1));
    bool is_in_range = shape->slots != 1 && shape->slots <= SC_TABLE_MOST_SLOTS &&
                       shape->ways <= SC_TABLE_MOST_WAYS && !shape->slots == !shape->ways &&
                       (shape->zones | shape->links) < SC_TABLE_COUNT_LIMIT &&
                       shape->zone_shift < SC_ZONE_SHIFT_LIMIT &&
                       shape->zone_words - 1 < SC_ZONE_MOST_WORDS;
    if (!has_powers_of_two || !is_in_range)
        return SC_CACHE_MAX_BYTES;
    return sc_table_keys_at(shape->slots, shape->ways) + shape->links * SC_LINK_RECORD_BYTES +
           shape->zones * (shape->zone_words * SC_SIGNATURE_WORD_BYTES + SC_ZONE_START_BYTES);
}

/* The rest is for the server. */

/*
 * The usual shape around a lookup table. `free_bytes` is the cache less the routines. A device that
 * runs a policy moves its code, so it gets neither an index nor records of links.
 */
struct sc_table_shape sc_table_shape_for(uint32_t free_bytes, uint32_t slots, uint32_t ways,
                                         bool runs_policy);

/* The whole area, a multiple of SC_SLOT_BYTES. `free_bytes` is as above. */
uint32_t sc_table_area_bytes(const struct sc_table_shape *shape, uint32_t free_bytes);

/* Whether a shape from outside, such as a plan file, is one that a device will take. */
bool sc_table_shape_is_valid(const struct sc_table_shape *shape, uint32_t free_bytes);

void sc_table_shape_write(const struct sc_table_shape *shape,
                          uint32_t numbers[SC_TABLE_SHAPE_NUMBERS]);
struct sc_table_shape sc_table_shape_read(const uint32_t numbers[SC_TABLE_SHAPE_NUMBERS]);

#endif
