#include "shared/cache/policies/victim_store.h"

#include <stddef.h>

#include "shared/cache/codec/packing.h"
#include "shared/cache/entries.h"
#include "shared/cache/policies/steps.h"

enum {
    RECORD_HEAD_MAX_BYTES = 3 * 5
};

static uint8_t *put_number(uint8_t *at, uint32_t value)
{
    for (; value >= 0x80; value >>= 7)
        *at++ = (uint8_t)(value | 0x80);
    *at++ = (uint8_t)value;
    return at;
}

static uint32_t get_number(const uint8_t **at)
{
    uint32_t value = 0;
    for (uint32_t shift = 0;; shift += 7) {
        uint32_t byte = *(*at)++;
        value |= (byte & 0x7f) << shift;
        if (byte < 0x80)
            return value;
    }
}

/* Upwards, so `to` may overlap `from` from below. Volatile, or the compiler calls memmove. */
static uint8_t *copy_up(uint8_t *to, const uint8_t *from, uint32_t count)
{
    while (count--)
        *(volatile uint8_t *)to++ = *from++;
    return to;
}

uint32_t sc_victim_write(const struct sc_manager *manager, uint32_t partition, uint32_t at,
                         uint32_t *previous)
{
    const struct sc_tcache *tcache = manager->tcache;
    uint8_t *memory = tcache->memory;
    const uint8_t *table = memory + manager->victims.end;
    uint32_t body = partition + SC_HEADER_BYTES;
    uint32_t code = sc_entries_code_start(tcache, partition);
    uint32_t code_bytes = sc_tcache_next(tcache, partition) - code;
    struct sc_packed_size packed = sc_pack(table, memory + code, code_bytes, NULL);

    uint32_t address = sc_tcache_guest_address(tcache, partition);
    uint32_t distance = address - *previous;
    uint8_t head[RECORD_HEAD_MAX_BYTES];
    uint8_t *head_end = put_number(head, (int32_t)distance < 0 ? ~distance : distance);
    head_end = put_number(head_end, sc_bytes_at(tcache, partition) | (code != body));
    head_end = put_number(head_end, code - body + packed.bytes);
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
    for (uint32_t entry = is_listed; entry & 1;) {
        for (uint32_t i = 0; i < SC_ENTRY_BYTES; i++)
            entry = entry >> 8 | (uint32_t)victim->rest[victim->entries_bytes++] << 24;
        is_found |= sc_entry_distance(entry) == distance;
    }
    return is_found;
}

bool sc_victim_find(const struct sc_manager *manager, uint32_t guest_address,
                    struct sc_victim *victim)
{
    const uint8_t *memory = manager->tcache->memory;
    victim->guest_address = manager->victims.first_address;
    for (const uint8_t *at = memory + manager->victims.start; at < memory + manager->victims.end;) {
        uint32_t zigzag = get_number(&at);
        uint32_t size_and_listed = get_number(&at);
        uint32_t rest_bytes = get_number(&at);
        victim->guest_address += zigzag & 1 ? ~zigzag : zigzag;
        victim->bytes = size_and_listed & ~1u;
        victim->rest = at;
        if (read_entries(victim, size_and_listed & 1, guest_address - victim->guest_address))
            return true;
        at += rest_bytes;
    }
    return false;
}

void sc_victim_read(const struct sc_manager *manager, const struct sc_victim *victim,
                    uint32_t partition)
{
    uint8_t *memory = manager->tcache->memory;
    uint8_t *code =
        copy_up(memory + partition + SC_HEADER_BYTES, victim->rest, victim->entries_bytes);
    sc_unpack(memory + manager->victims.end, victim->rest + victim->entries_bytes, code,
              victim->bytes - SC_HEADER_BYTES - victim->entries_bytes);
}
