#include "planner/profile/block_presence.h"

#include <stdlib.h>
#include <string.h>

struct stretcher {
    const struct sc_code_map *map;
    const struct sc_paths *paths;
    uint32_t stretch_bytes;
    uint32_t *block_of; /* for each of the paths' addresses; 0 until looked up, else one more */
    uint32_t *block_seen, *path_seen; /* the last stretch that had each */
    uint32_t stretch, bytes;          /* the current one, counted from 1 */
    uint32_t stride;
    struct sc_presence *presence; /* NULL while only counting stretches */
};

static void touch_run(struct stretcher *stretcher, uint32_t block)
{
    for (; block != SC_NONE; block = sc_block_runs_on(&stretcher->map->blocks.items[block])) {
        if (stretcher->block_seen[block] == stretcher->stretch)
            continue;
        const struct sc_block *own = &stretcher->map->blocks.items[block];
        uint32_t bit = stretcher->stretch / stretcher->stride;
        stretcher->block_seen[block] = stretcher->stretch;
        stretcher->bytes += own->end - own->start;
        if (stretcher->presence && stretcher->stretch % stretcher->stride == 0)
            stretcher->presence[block].stretches[bit / 64] |= (uint64_t)1 << bit % 64;
    }
}

static void touch_path(struct stretcher *stretcher, uint32_t index)
{
    const struct sc_path *path = &stretcher->paths->paths.items[index];
    if (stretcher->path_seen[index] == stretcher->stretch)
        return;
    stretcher->path_seen[index] = stretcher->stretch;
    for (uint32_t i = path->first; i + 1 < path->first + path->count; i++) {
        if (!stretcher->block_of[i])
            stretcher->block_of[i] =
                sc_code_map_block_at(stretcher->map, stretcher->paths->addresses.items[i]) + 1;
        touch_run(stretcher, stretcher->block_of[i] - 1);
    }
    if (stretcher->bytes >= stretcher->stretch_bytes) {
        stretcher->stretch++;
        stretcher->bytes = 0;
    }
}

static void follow_traces(struct stretcher *stretcher, const sc_traces *traces)
{
    memset(stretcher->block_seen, 0, stretcher->map->blocks.count * sizeof(uint32_t));
    memset(stretcher->path_seen, 0, stretcher->paths->paths.count * sizeof(uint32_t));
    stretcher->stretch = 1;
    stretcher->bytes = 0;
    for (size_t i = 0; i < traces->count; i++) {
        struct sc_trace_reader reader = {.trace = &traces->items[i]};
        const struct sc_record *records;
        for (size_t count; (count = sc_trace_read(&reader, &records));) {
            for (size_t k = 0; k < count; k++)
                touch_path(stretcher, records[k].path);
        }
        sc_trace_reader_close(&reader);
    }
}

struct sc_presence *sc_measure_presence(const struct sc_code_map *map, const struct sc_paths *paths,
                                        const sc_traces *traces, uint32_t stretch_bytes)
{
    struct stretcher stretcher = {
        .map = map,
        .paths = paths,
        .stretch_bytes = stretch_bytes,
        .block_of = sc_alloc(paths->addresses.count, sizeof(uint32_t)),
        .block_seen = sc_alloc(map->blocks.count, sizeof(uint32_t)),
        .path_seen = sc_alloc(paths->paths.count, sizeof(uint32_t)),
        .stride = 1,
    };
    follow_traces(&stretcher, traces);
    stretcher.stride = stretcher.stretch / SC_PRESENCE_STRETCHES + 1;
    stretcher.presence = sc_alloc(map->blocks.count, sizeof *stretcher.presence);
    follow_traces(&stretcher, traces);
    free(stretcher.block_of);
    free(stretcher.block_seen);
    free(stretcher.path_seen);
    return stretcher.presence;
}
