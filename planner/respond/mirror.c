#include "planner/respond/mirror.h"

#include <stdlib.h>
#include <string.h>

/* Here a header holds the partition's id in place of its address, which saves a search. */
static void forget(struct sc_tcache *tcache, uint32_t start_offset, uint32_t end_offset)
{
    struct sc_mirror *mirror = (struct sc_mirror *)tcache;
    for (uint32_t at = start_offset; at < end_offset; at = sc_tcache_next(tcache, at)) {
        if (sc_tcache_is_hole(tcache, at))
            continue;
        uint32_t id = sc_tcache_guest_address(tcache, at);
        if (id != SC_NONE)
            mirror->states[id] = SC_EVICTED;
        mirror->evictions++;
    }
}

void sc_mirror_init(struct sc_mirror *mirror, uint32_t cache_bytes, uint32_t lookup_bytes)
{
    *mirror = (struct sc_mirror){
        .tcache = {.memory = sc_resize(NULL, cache_bytes, 1),
                   .bytes = cache_bytes,
                   .evicting = forget},
    };
    sc_tcache_reset(&mirror->tcache, lookup_bytes);
}

void sc_mirror_free(struct sc_mirror *mirror)
{
    free(mirror->tcache.memory);
    free(mirror->states);
}

static uint32_t header_bytes(const uint8_t *header)
{
    return sc_load16(header) & SC_HEADER_HOLE ? 2 : SC_HEADER_BYTES;
}

void sc_mirror_fold(struct sc_mirror *mirror)
{
    struct sc_tcache *tcache = &mirror->tcache;
    uint32_t length = 0;
    for (uint32_t at = tcache->bounds[0], next; at < sc_tcache_end(tcache); at = next) {
        uint32_t bytes = header_bytes(tcache->memory + at);
        next = sc_tcache_next(tcache, at);
        memmove(tcache->memory + length, tcache->memory + at, bytes);
        length += bytes;
    }
    /* A copy, so that the next client to unfold gets the large block back whole. */
    uint8_t *row = sc_copy(tcache->memory, length, 1);
    free(tcache->memory);
    tcache->memory = row;
}

void sc_mirror_unfold(struct sc_mirror *mirror)
{
    struct sc_tcache *tcache = &mirror->tcache;
    uint8_t *row = tcache->memory;
    const uint8_t *header = row;
    tcache->memory = sc_resize(NULL, tcache->bytes, 1);
    for (uint32_t at = tcache->bounds[0]; at < sc_tcache_end(tcache);
         at = sc_tcache_next(tcache, at)) {
        memcpy(tcache->memory + at, header, header_bytes(header));
        header += header_bytes(header);
    }
    free(row);
}

void sc_mirror_resize(struct sc_mirror *mirror, const uint32_t buffers[SC_BUFFERS],
                      uint32_t first_buffer)
{
    for (uint32_t buffer = first_buffer; buffer < SC_BUFFERS; buffer++)
        sc_tcache_resize(&mirror->tcache, buffer, buffers[buffer]);
}

void sc_mirror_forget_evicted(struct sc_mirror *mirror)
{
    for (size_t i = 0; i < mirror->state_count; i++) {
        if (mirror->states[i] == SC_EVICTED)
            mirror->states[i] = SC_NEVER_SENT;
    }
}

uint32_t sc_mirror_place(struct sc_mirror *mirror, const struct sc_partition *partition,
                         uint32_t blueprint)
{
    uint32_t id = partition->id;
    int32_t cache_offset = sc_tcache_place(&mirror->tcache, blueprint, id, partition->bytes);
    if (id == SC_NONE)
        return (uint32_t)cache_offset;
    size_t known = mirror->state_count;
    if (id >= known) {
        mirror->state_count = id + id / 8 + 1;
        mirror->states = sc_resize(mirror->states, mirror->state_count, 1);
        memset(mirror->states + known, SC_NEVER_SENT, mirror->state_count - known);
    }
    mirror->states[id] = SC_RESIDENT;
    return (uint32_t)cache_offset;
}
