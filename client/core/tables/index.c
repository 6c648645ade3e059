#include "client/core/tables/index.h"

/* Neighbours in the guest mostly arrive together, so they share their bits of a signature. */
enum {
    NEIGHBOURHOOD_SHIFT = 6
};

#define GOLDEN_RATIO 0x9e3779b1u

typedef uint32_t __attribute__((may_alias)) signature_word;

/* An address sets three bits, in one word of its zone's signature. */
struct mark {
    signature_word *words; /* that word of each zone */
    uint32_t bits;
};

static signature_word *signature_row(const struct sc_index *index, const struct sc_tcache *tcache,
                                     uint32_t word)
{
    return (signature_word *)(tcache->memory + index->signatures) + word * index->zones;
}

static struct mark mark_of(const struct sc_index *index, const struct sc_tcache *tcache,
                           sc_guest_address address)
{
    uint32_t hash = (address >> NEIGHBOURHOOD_SHIFT) * GOLDEN_RATIO;
    return (struct mark){signature_row(index, tcache, hash >> 11 & index->word_mask),
                         1u << (hash >> 27) | 1u << (hash >> 22 & 31) | 1u << (hash >> 17 & 31)};
}

static uint32_t zone_of(const struct sc_index *index, const struct sc_tcache *tcache,
                        sc_cache_offset offset)
{
    return (offset - tcache->bounds[0]) >> index->zone_shift;
}

static sc_cache_offset zone_edge(const struct sc_index *index, const struct sc_tcache *tcache,
                                 uint32_t zone)
{
    return tcache->bounds[0] + (zone << index->zone_shift);
}

static uint8_t *start_record(const struct sc_index *index, const struct sc_tcache *tcache,
                             uint32_t zone)
{
    return tcache->memory + index->starts + zone * sizeof(uint16_t);
}

/* The partition or hole that holds the zone's first byte. */
static sc_cache_offset zone_start(const struct sc_index *index, const struct sc_tcache *tcache,
                                  uint32_t zone)
{
    return zone_edge(index, tcache, zone) - sc_load16(start_record(index, tcache, zone));
}

static void mark_entries(const struct sc_index *index, const struct sc_tcache *tcache,
                         sc_cache_offset partition)
{
    sc_guest_address address = sc_tcache_guest_address(tcache, partition);
    struct sc_entry_cursor cursor = sc_entries_first(tcache->memory + partition);
    do {
        struct mark mark = mark_of(index, tcache, address + sc_entry_distance(cursor.entry));
        mark.words[zone_of(index, tcache, partition + sc_entry_offset(cursor.entry))] |= mark.bits;
    } while (sc_entries_advance(&cursor));
}

/* Describes the partitions and holes that start from `at` up to and including `last`. */
static void describe(const struct sc_index *index, const struct sc_tcache *tcache,
                     sc_cache_offset at, sc_cache_offset last)
{
    uint32_t zone = zone_of(index, tcache, at + (1u << index->zone_shift) - 1);
    for (sc_cache_offset next; at <= last && at < sc_tcache_end(tcache); at = next) {
        next = sc_tcache_next(tcache, at);
        for (sc_cache_offset edge; (edge = zone_edge(index, tcache, zone)) < next; zone++)
            sc_store16(start_record(index, tcache, zone), edge - at);
        if (!sc_tcache_is_hole(tcache, at))
            mark_entries(index, tcache, at);
    }
}

static void clear_signatures(const struct sc_index *index, const struct sc_tcache *tcache,
                             uint32_t first_zone, uint32_t end_zone)
{
    for (uint32_t zone = first_zone; zone < end_zone; zone++) {
        for (uint32_t word = 0; word <= index->word_mask; word++)
            signature_row(index, tcache, word)[zone] = 0;
    }
}

void sc_index_rebuild(const struct sc_index *index, const struct sc_tcache *tcache)
{
    if (!index->zones)
        return;
    clear_signatures(index, tcache, 0, index->zones);
    describe(index, tcache, tcache->bounds[0], sc_tcache_end(tcache));
}

void sc_index_add(const struct sc_index *index, const struct sc_tcache *tcache,
                  sc_cache_offset partition)
{
    if (!index->zones)
        return;
    sc_cache_offset end = sc_tcache_next(tcache, partition);
    uint32_t first_zone = zone_of(index, tcache, partition);
    uint32_t end_zone = zone_of(index, tcache, end);
    /* A signature cannot forget, so it is made anew when the cursor leaves its zone. */
    if (first_zone != end_zone) {
        clear_signatures(index, tcache, first_zone, end_zone);
        partition = zone_start(index, tcache, first_zone);
    }
    describe(index, tcache, partition, end);
}

struct sc_found_code sc_index_find(const struct sc_index *index, const struct sc_tcache *tcache,
                                   sc_guest_address address)
{
    sc_cache_offset end = sc_tcache_end(tcache);
    if (!index->zones)
        return sc_entries_search(tcache, tcache->bounds[0], end, address);
    struct mark mark = mark_of(index, tcache, address);
    struct sc_found_code found = {0, 0};
    const signature_word *word = mark.words, *words_end = word + index->zones;
    do {
        if ((*word & mark.bits) != mark.bits)
            continue;
        uint32_t zone = (uint32_t)(word - mark.words);
        sc_cache_offset zone_end = zone_edge(index, tcache, zone + 1);
        found = sc_entries_search(tcache, zone_start(index, tcache, zone),
                                  zone_end < end ? zone_end : end, address);
        if (found.code)
            break;
    } while (++word < words_end);
    return found;
}

sc_cache_offset sc_index_holder(const struct sc_index *index, const struct sc_tcache *tcache,
                                sc_cache_offset offset)
{
    sc_cache_offset first = index->zones ? zone_start(index, tcache, zone_of(index, tcache, offset))
                                         : tcache->bounds[0];
    return sc_tcache_holder_from(tcache, first, offset);
}
