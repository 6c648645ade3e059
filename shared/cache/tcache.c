#include "shared/cache/tcache.h"

#include "shared/cache/step_counts.h"

void sc_tcache_make_hole(struct sc_tcache *tcache, sc_cache_offset start, sc_cache_offset end)
{
    while (start < end) {
        uint32_t bytes = end - start;
        if (bytes > SC_PARTITION_MAX_BYTES)
            bytes = SC_PARTITION_MAX_BYTES;
        SC_COUNT_STEPS(HOLE, 1);
        sc_store16(tcache->memory + start, SC_HEADER_HOLE | bytes / 2);
        start += bytes;
    }
}

__attribute__((noinline)) static void end_buffers_at(struct sc_tcache *tcache,
                                                     uint32_t first_buffer, sc_cache_offset offset)
{
    for (uint32_t i = first_buffer; i <= SC_BUFFERS; i++)
        tcache->bounds[i] = offset;
}

void sc_tcache_reset(struct sc_tcache *tcache, sc_cache_offset first_offset)
{
    end_buffers_at(tcache, 0, first_offset);
}

int sc_tcache_resize(struct sc_tcache *tcache, uint32_t buffer, uint32_t bytes)
{
    if (buffer >= SC_BUFFERS)
        return SC_ERR_PROTOCOL;
    sc_cache_offset start = tcache->bounds[buffer];
    if (bytes % 2 || bytes > tcache->bytes - start)
        return SC_ERR_PROTOCOL;
    if (start < sc_tcache_end(tcache))
        tcache->evicting(tcache, start, sc_tcache_end(tcache));
    end_buffers_at(tcache, buffer + 1, start + bytes);
    tcache->cursors[buffer] = start;
    sc_tcache_make_hole(tcache, start, start + bytes);
    return 0;
}

void sc_tcache_vacate(struct sc_tcache *tcache, sc_cache_offset offset, uint32_t bytes)
{
    sc_cache_offset end = offset;
    bool only_holes = true;
    while (end < offset + bytes) {
        SC_COUNT_STEPS(HEADER_VACATED, 1);
        only_holes &= sc_tcache_is_hole(tcache, end);
        end = sc_tcache_next(tcache, end);
    }
    if (!only_holes)
        tcache->evicting(tcache, offset, end);
    sc_tcache_make_hole(tcache, offset, offset + bytes);
    sc_tcache_make_hole(tcache, offset + bytes, end);
}

int32_t sc_tcache_place(struct sc_tcache *tcache, uint32_t blueprint,
                        sc_guest_address guest_address, uint32_t bytes)
{
    uint32_t buffer = blueprint & SC_BLUEPRINT_BUFFER;
    if (buffer >= SC_BUFFERS || bytes <= SC_HEADER_BYTES || bytes > SC_PARTITION_MAX_BYTES)
        return SC_ERR_PROTOCOL;
    if (bytes > tcache->bounds[buffer + 1] - tcache->bounds[buffer])
        return SC_ERR_PROTOCOL;

    sc_cache_offset offset = sc_tcache_next_place(tcache, buffer, bytes);
    tcache->cursors[buffer] = offset + bytes;
    sc_tcache_vacate(tcache, offset, bytes);

    uint32_t listed = blueprint & SC_BLUEPRINT_LISTED ? SC_HEADER_LISTED : 0;
    uint32_t marked = blueprint & SC_BLUEPRINT_MARKED ? SC_HEADER_MARKED : 0;
    sc_store16(tcache->memory + offset, listed | marked | bytes / 2);
    sc_store32(tcache->memory + offset + SC_HEADER_ADDRESS_AT, guest_address);
    return (int32_t)offset;
}

sc_cache_offset sc_tcache_holder_from(const struct sc_tcache *tcache, sc_cache_offset holder,
                                      sc_cache_offset offset)
{
    SC_COUNT_STEPS(HOLDER, 1);
    const uint8_t *header, *next = tcache->memory + holder, *place = tcache->memory + offset;
    do {
        SC_COUNT_STEPS(HEADER_PASSED, 1);
        header = next;
        next += sc_header_bytes(header);
    } while (next <= place);
    return (uint32_t)(header - tcache->memory);
}
