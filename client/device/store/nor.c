#include "client/device/store/nor.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

static uint32_t piece_in_sector(const struct sc_nor *nor, uint32_t offset, uint32_t count)
{
    return SC_MIN(count, nor->sector_bytes - offset % nor->sector_bytes);
}

static void read_piece(const struct sc_nor *nor, uint32_t offset, uint8_t *bytes, uint32_t count)
{
    size_t index = offset / nor->sector_bytes, within = offset % nor->sector_bytes, held = 0;
    if (index < nor->sectors.count && nor->sectors.items[index].is_own) {
        const sc_bytes *start = &nor->sectors.items[index].start;
        if (within < start->count) {
            held = SC_MIN(count, start->count - within);
            memcpy(bytes, start->items + within, held);
        }
    } else if (nor->shared) {
        held = count;
        memcpy(bytes, nor->shared + offset, held);
    }
    memset(bytes + held, SC_NOR_ERASED, count - held);
}

void sc_nor_read(const struct sc_nor *nor, uint32_t offset, uint8_t *bytes, uint32_t count)
{
    assert(sc_nor_holds(nor, offset, count));
    for (uint32_t done = 0, piece; done < count; done += piece) {
        piece = piece_in_sector(nor, offset + done, count - done);
        read_piece(nor, offset + done, bytes + done, piece);
    }
}

static struct sc_nor_sector *sector_to_change(struct sc_nor *nor, uint32_t offset)
{
    uint32_t index = offset / nor->sector_bytes, first = index * nor->sector_bytes;
    while (nor->sectors.count <= index)
        SC_PUSH(nor->sectors, (struct sc_nor_sector){0});
    struct sc_nor_sector *sector = &nor->sectors.items[index];
    if (!sector->is_own && nor->shared)
        sc_bytes_append(&sector->start, nor->shared + first,
                        piece_in_sector(nor, first, nor->bytes - first));
    sector->is_own = nor->has_changed = true;
    return sector;
}

static void program_piece(struct sc_nor *nor, uint32_t offset, const uint8_t *bytes, uint32_t count)
{
    while (count && bytes[count - 1] == SC_NOR_ERASED)
        count--;
    if (!count)
        return;
    sc_bytes *start = &sector_to_change(nor, offset)->start;
    size_t within = offset % nor->sector_bytes;
    if (start->count < within + count) {
        size_t more = within + count - start->count;
        memset(sc_bytes_extend(start, more), SC_NOR_ERASED, more);
    }
    for (uint32_t i = 0; i < count; i++)
        start->items[within + i] &= bytes[i];
}

void sc_nor_program(struct sc_nor *nor, uint32_t offset, const uint8_t *bytes, uint32_t count)
{
    assert(sc_nor_holds(nor, offset, count));
    for (uint32_t done = 0, piece; done < count; done += piece) {
        piece = piece_in_sector(nor, offset + done, count - done);
        program_piece(nor, offset + done, bytes + done, piece);
    }
}

uint32_t sc_nor_erase(struct sc_nor *nor, uint32_t offset)
{
    assert(offset < nor->bytes);
    struct sc_nor_sector *sector = sector_to_change(nor, offset);
    free(sector->start.items);
    sector->start = (sc_bytes){0};
    return ++sector->erases;
}

void sc_nor_free(struct sc_nor *nor)
{
    for (size_t i = 0; i < nor->sectors.count; i++)
        free(nor->sectors.items[i].start.items);
    free(nor->sectors.items);
    *nor = (struct sc_nor){0};
}
