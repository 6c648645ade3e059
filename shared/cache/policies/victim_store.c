#include "shared/cache/policies/victim_store.h"

#include <stddef.h>

#include "shared/cache/codec/packing.h"
#include "shared/cache/entries.h"
#include "shared/cache/policies/steps.h"
#include "shared/cache/step_counts.h"
#include "shared/cache/varint.h"

enum {
    RECORD_HEAD_MAX_BYTES = 3 * SC_VARINT_ROOM
};

static uint32_t get_varint(const uint8_t **at)
{
    uint32_t value = 0;
    for (uint32_t shift = 0;; shift += SC_VARINT_BITS) {
        uint32_t byte = *(*at)++;
        value |= byte % SC_VARINT_MORE << shift;
        if (byte < SC_VARINT_MORE)
            return value;
    }
}

/* Upwards, so `to` may overlap `from` from below. Volatile, or the compiler calls memmove. */
static uint8_t *copy_up(uint8_t *to, const uint8_t *from, uint32_t count)
{
    SC_COUNT_STEPS(MOVED_BYTE, count);
    while (count--)
        *(volatile uint8_t *)to++ = *from++;
    return to;
}

sc_cache_offset sc_victim_write(const struct sc_manager *manager, sc_cache_offset partition,
                                sc_cache_offset at, sc_guest_address *previous)
{
    const struct sc_tcache *tcache = manager->tcache;
    uint8_t *memory = tcache->memory;
    const uint8_t *table = memory + manager->victims.end;
    sc_cache_offset body = partition + SC_HEADER_BYTES;
    sc_cache_offset code = sc_entries_code_start(tcache, partition);
    uint32_t code_bytes = sc_tcache_next(tcache, partition) - code;
    struct sc_packed_size packed = sc_pack(table, memory + code, code_bytes, NULL);

    SC_COUNT_STEPS(VICTIM_WRITTEN, 1);
    sc_guest_address address = sc_tcache_guest_address(tcache, partition);
    uint32_t distance = address - *previous;
    uint8_t head[RECORD_HEAD_MAX_BYTES];
    uint8_t *head_end = sc_put_varint(head, sc_zigzag_make(distance));
    head_end = sc_put_varint(head_end, sc_bytes_at(tcache, partition) | (code != body));
    head_end = sc_put_varint(head_end, code - body + packed.bytes);
    uint32_t head_bytes = (uint32_t)(head_end - head);
    if (at + head_bytes + packed.lead > body)
        return at;

    *previous = address;
    uint8_t *end = copy_up(memory + at, head, head_bytes);
    end = copy_up(end, memory + body, code - body);
    sc_pack(table, memory + code, code_bytes, end);
    return (uint32_t)(end - memory) + packed.bytes;
}

/* Measures the record's entries, and returns whether one of them lies at this distance. */
static bool read_entries(struct sc_victim *victim, bool is_listed, uint32_t distance)
{
    bool is_found = distance == 0;
    victim->entries_bytes = 0;
    for (uint32_t entry = is_listed; entry & SC_ENTRY_ANOTHER;) {
        for (uint32_t i = 0; i < SC_ENTRY_BYTES; i++)
            entry = entry >> 8 | (uint32_t)victim->rest[victim->entries_bytes++] << 24;
        SC_COUNT_STEPS(VICTIM_ENTRY, 1);
        is_found |= sc_entry_distance(entry) == distance;
    }
    return is_found;
}

bool sc_victim_find(const struct sc_manager *manager, sc_guest_address guest_address,
                    struct sc_victim *victim)
{
    const uint8_t *memory = manager->tcache->memory;
    victim->guest_address = manager->victims.first_address;
    for (const uint8_t *at = memory + manager->victims.start; at < memory + manager->victims.end;) {
        uint32_t zigzag = get_varint(&at);
        uint32_t size_and_listed = get_varint(&at);
        uint32_t rest_bytes = get_varint(&at);
        victim->guest_address += sc_zigzag_distance(zigzag);
        victim->bytes = size_and_listed & ~1u;
        SC_COUNT_STEPS(VICTIM_SEARCHED, 1);
        victim->rest = at;
        if (read_entries(victim, size_and_listed & 1, guest_address - victim->guest_address))
            return true;
        at += rest_bytes;
    }
    return false;
}

void sc_victim_read(const struct sc_manager *manager, const struct sc_victim *victim,
                    sc_cache_offset partition)
{
    uint8_t *memory = manager->tcache->memory;
    uint8_t *code =
        copy_up(memory + partition + SC_HEADER_BYTES, victim->rest, victim->entries_bytes);
    sc_unpack(memory + manager->victims.end, victim->rest + victim->entries_bytes, code,
              victim->bytes - SC_HEADER_BYTES - victim->entries_bytes);
}
