#include "planner/replay/hardware.h"

#include <stdlib.h>
#include <string.h>

#include "planner/discover/reader.h"
#include "planner/isa/choose.h"

enum {
    BLOCK_BYTES = 16
};

struct cache {
    const struct sc_program *program;
    const struct sc_paths *paths;
    uint32_t *tags;
    uint32_t lines;
    uint64_t misses;
    uint64_t time;         /* moves on with every miss */
    uint64_t *clean_times; /* for each path: when it last ran with no miss */
    struct sc_index_map run_ends;
};

static void fetch(struct cache *cache, uint32_t first_byte, uint32_t last_byte)
{
    for (uint32_t block = first_byte / BLOCK_BYTES; block <= last_byte / BLOCK_BYTES; block++) {
        uint32_t *tag = &cache->tags[block % cache->lines];
        cache->misses += *tag != block;
        cache->time += *tag != block;
        *tag = block;
    }
}

static uint32_t run_end(struct cache *cache, uint32_t guest_address)
{
    uint32_t end = sc_index_map_get(&cache->run_ends, guest_address);
    if (end != SC_NONE)
        return end;
    struct sc_reader reader = {
        .isa = sc_isa_ops_for(cache->program), .program = cache->program, .next = guest_address};
    while (sc_reader_step(&reader) && sc_reader_runs_on(&reader))
        continue;
    return sc_index_map_add(&cache->run_ends, guest_address, reader.next);
}

static void follow_record(struct cache *cache, struct sc_record record)
{
    const struct sc_path *path = &cache->paths->paths.items[record.path];
    const uint32_t *addresses = cache->paths->addresses.items + path->first;
    for (uint32_t turn = 0; turn < record.repeats && cache->clean_times[record.path] != cache->time;
         turn++) {
        cache->clean_times[record.path] = cache->time;
        for (uint32_t i = 0; i + 1 < path->count; i++) {
            if (!sc_path_breaks_after(path, i))
                fetch(cache, addresses[i], run_end(cache, addresses[i]) - 1);
            else if (path->ending.kind != SC_BREAK_INTERRUPT)
                fetch(cache, addresses[i], path->ending.at);
        }
    }
}

static void follow_trace(struct cache *cache, const struct sc_trace *trace)
{
    struct sc_trace_reader reader = {.trace = trace};
    const struct sc_record *records;
    memset(cache->tags, 0xff, cache->lines * sizeof(uint32_t));
    cache->time++;
    for (size_t count; (count = sc_trace_read(&reader, &records));) {
        for (size_t i = 0; i < count; i++)
            follow_record(cache, records[i]);
    }
    sc_trace_reader_close(&reader);
    fetch(cache, trace->last_run, trace->final_pc);
}

uint64_t sc_hardware_misses(const struct sc_program *program, const struct sc_profile *profile,
                            uint32_t cache_bytes)
{
    struct cache cache = {
        .program = program,
        .paths = &profile->paths,
        .tags = sc_alloc(cache_bytes / BLOCK_BYTES, sizeof(uint32_t)),
        .lines = cache_bytes / BLOCK_BYTES,
        .clean_times = sc_alloc(profile->paths.paths.count, sizeof(uint64_t)),
    };
    for (size_t i = 0; i < profile->traces.count; i++)
        follow_trace(&cache, &profile->traces.items[i]);
    free(cache.tags);
    free(cache.clean_times);
    sc_index_map_free(&cache.run_ends);
    return cache.misses;
}
