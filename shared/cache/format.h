/*
 * How code lies in the tcache. docs/protocol.md draws the same layouts.
 * Everything is little-endian and aligned to a halfword only.
 */
#ifndef SC_CACHE_FORMAT_H
#define SC_CACHE_FORMAT_H

#include <stdint.h>

#include "shared/cache/addresses.h"
#include "shared/cache/inline.h"

enum {
    SC_CACHE_MIN_BYTES = 512,
    SC_CACHE_MAX_BYTES = 1 << 20
};

/*
 * A partition: | size and flags: 2 | guest address: 4 | more entries: 4 each | code |
 * Its first instruction is the entry for its guest address. Free space is a hole, which has
 * the first halfword only, so that one loop walks the whole tcache.
 */
enum {
    SC_HEADER_BYTES = 6,
    SC_HEADER_ADDRESS_AT = 2,
    SC_HEADER_HALFWORDS = 0x1fff, /* the whole partition, header included */
    SC_HEADER_HOLE = 0x2000,
    SC_HEADER_LISTED = 0x4000, /* more entries follow the address */
    SC_HEADER_MARKED = 0x8000, /* a policy says what for; with none, links to it lack records */
    SC_PARTITION_MAX_BYTES = 2 * SC_HEADER_HALFWORDS,
};

/* A listed entry: | guest distance in halfwords: 18 | offset in halfwords: 13 | another: 1 | */
enum {
    SC_ENTRY_BYTES = 4,
    SC_ENTRY_REACH_BYTES = 1 << 18,
    SC_ENTRY_ANOTHER = 1,
    SC_ENTRY_OFFSET_MASK = 2 * SC_HEADER_HALFWORDS, /* in place, the halfwords read as bytes */
    SC_ENTRY_DISTANCE_SHIFT = 14,
};

static inline uint32_t sc_entry_make(int32_t guest_distance, uint32_t offset, uint32_t another)
{
    return (uint32_t)guest_distance / 2 << SC_ENTRY_DISTANCE_SHIFT | offset | another;
}

static inline uint32_t sc_entry_distance(uint32_t entry)
{
    return 2 * (uint32_t)((int32_t)entry >> SC_ENTRY_DISTANCE_SHIFT);
}

static inline uint32_t sc_entry_offset(uint32_t entry)
{
    return entry & SC_ENTRY_OFFSET_MASK;
}

/* The parts of the tcache that hold partitions, in address order. Sub-buffer 0 is the hottest. */
enum {
    SC_BUFFER_PINNED,
    SC_BUFFER_FIRST,
    SC_SUB_BUFFERS = 3,
    SC_BUFFER_UNCACHED = SC_BUFFER_FIRST + SC_SUB_BUFFERS, /* holds one partition at a time */
    SC_BUFFERS,
};

/* The blueprint byte, which starts each partition on the wire. */
enum {
    SC_BLUEPRINT_BUFFER = 0x07,
    SC_BLUEPRINT_PROMOTED = 0x08,
    SC_BLUEPRINT_LISTED = 0x10, /* the body starts with entries */
    SC_BLUEPRINT_PACKED = 0x20, /* the body is an LZ4 block */
    SC_BLUEPRINT_MOVED = 0x40,  /* a distance from the previous address follows */
    SC_BLUEPRINT_MARKED = 0x80, /* sets the header's mark */
};

/* A distance as halfwords in zigzag order (0, -1, 1, -2, ...), which keeps its varint short. */
static inline uint32_t sc_zigzag_make(uint32_t distance)
{
    return (int32_t)distance < 0 ? ~distance : distance;
}

static inline uint32_t sc_zigzag_distance(uint32_t zigzag)
{
    return zigzag % 2 ? ~zigzag : zigzag;
}

/* A slot of the lookup table: a guest address, and the device address of its code. */
enum {
    SC_SLOT_BYTES = 8
};

/* What a range of guest addresses is, at start-up. */
enum sc_extent_kind {
    SC_EXTENT_NONE,
    SC_EXTENT_DATA, /* part of the data image */
    SC_EXTENT_ZERO, /* starts as zeros */
    SC_EXTENT_CODE, /* executable; whatever no data extent fills is withheld */
};

/* On a board these touch only the tcache, where all is aligned: one access does for two. */
#if !__STDC_HOSTED__ && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
typedef uint16_t __attribute__((may_alias)) sc_halfword;

static inline uint32_t sc_load16(const uint8_t *at)
{
    return *(const sc_halfword *)at;
}

static inline void sc_store16(uint8_t *at, uint32_t value)
{
    *(sc_halfword *)at = (uint16_t)value;
}
#else
static inline uint32_t sc_load16(const uint8_t *at)
{
    return at[0] | (uint32_t)at[1] << 8;
}

static inline void sc_store16(uint8_t *at, uint32_t value)
{
    at[0] = (uint8_t)value;
    at[1] = (uint8_t)(value >> 8);
}
#endif

SC_INLINE uint32_t sc_load32(const uint8_t *at)
{
    return sc_load16(at) | sc_load16(at + 2) << 16;
}

SC_INLINE void sc_store32(uint8_t *at, uint32_t value)
{
    sc_store16(at, value);
    sc_store16(at + 2, value >> 16);
}

/* The size of the partition or hole with that header. */
SC_INLINE uint32_t sc_header_bytes(const uint8_t *header)
{
    return 2 * (sc_load16(header) & SC_HEADER_HALFWORDS);
}

#endif
