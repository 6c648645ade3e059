#include "planner/replay/walker.h"

#include <stdlib.h>
#include <string.h>

static void add_partition(struct sc_walker *walker, struct sc_partition *partition)
{
    SC_PUSH(walker->partitions, partition);
    SC_PUSH(walker->arrivals, 0);
}

struct sc_walker *sc_walkers_get(struct sc_walkers *walkers, struct sc_layout *layout)
{
    for (size_t i = 0; i < walkers->walkers.count; i++) {
        if (walkers->walkers.items[i]->layout == layout)
            return walkers->walkers.items[i];
    }
    size_t path_count = walkers->paths->paths.count;
    struct sc_walker *walker = sc_alloc(1, sizeof *walker);
    walker->layout = sc_layout_share(layout);
    walker->paths = walkers->paths;
    walker->first_walk = sc_alloc(path_count, sizeof(uint32_t));
    memset(walker->first_walk, 0xff, path_count * sizeof(uint32_t));
    for (size_t i = 0; i < layout->partitions.count; i++)
        add_partition(walker, layout->partitions.items[i]);
    SC_PUSH(walkers->walkers, walker);
    return walker;
}

static void free_walker(struct sc_walker *walker)
{
    for (size_t i = walker->layout->partitions.count; i < walker->partitions.count; i++)
        sc_partition_free(walker->partitions.items[i]);
    sc_layout_release(walker->layout);
    sc_index_map_free(&walker->made_at);
    free(walker->partitions.items);
    free(walker->first_walk);
    free(walker->walks.items);
    free(walker->visits.items);
    free(walker->jumps.items);
    sc_index_map_free(&walker->sites);
    free(walker->arrivals.items);
    free(walker->served_at.items);
    free(walker);
}

void sc_walkers_free(struct sc_walkers *walkers)
{
    for (size_t i = 0; i < walkers->walkers.count; i++)
        free_walker(walkers->walkers.items[i]);
    free(walkers->walkers.items);
    *walkers = (struct sc_walkers){.paths = walkers->paths};
}

struct sc_place sc_walker_enter(struct sc_walker *walker, uint32_t guest_address)
{
    const struct sc_place *entry = sc_layout_entry(walker->layout, guest_address);
    if (entry)
        return *entry;
    uint32_t id = sc_index_map_get(&walker->made_at, guest_address);
    struct sc_partition *made =
        id == SC_NONE ? sc_layout_on_demand(walker->layout, guest_address) : NULL;
    if (made) {
        id = made->id = sc_index_map_add(&walker->made_at, guest_address, walker->partitions.count);
        add_partition(walker, made);
    }
    return (struct sc_place){id, 0};
}

struct sc_place sc_walker_drop_in(struct sc_walker *walker, uint32_t guest_address)
{
    const struct sc_place *piece = sc_layout_piece(walker->layout, guest_address);
    return piece ? *piece : sc_walker_enter(walker, guest_address);
}

/* In the partition's `edges`, or SC_NONE if only the lookup leads there. */
static uint32_t edge_to(const struct sc_partition *partition, uint32_t piece,
                        uint32_t guest_address)
{
    const struct sc_piece_flow *flow = &partition->flows[piece];
    for (uint32_t i = flow->first_edge; i < flow->first_edge + flow->edge_count; i++) {
        if (partition->edges.items[i].target == guest_address)
            return i;
    }
    return SC_NONE;
}

uint32_t sc_walker_step_inside(const struct sc_walker *walker, struct sc_place from,
                               uint32_t guest_address)
{
    const struct sc_partition *partition = walker->partitions.items[from.partition];
    uint32_t edge = edge_to(partition, from.piece, guest_address);
    return edge == SC_NONE ? SC_NONE : partition->edges.items[edge].piece;
}

static uint32_t site_numbered(struct sc_walker *walker, uint32_t owner, uint32_t number)
{
    size_t count = walker->served_at.count;
    uint32_t site = sc_index_map_add(&walker->sites, sc_pair_key(owner, number), count);
    if (site == count)
        SC_PUSH(walker->served_at, 0);
    return site;
}

/* A jump to where there is no code is followed by its exception, so the walk waits at the jump. */
static bool await_fault(const struct sc_walker *walker, struct sc_walk *walk, struct sc_place from)
{
    if (walk->to.partition != SC_NONE)
        return false;
    if (walker->layout->translator.routes.has_handlers &&
        walker->partitions.items[from.partition]->flows[from.piece].transfers)
        walk->to = from;
    return true;
}

/* Takes the walk on to `guest_address`. */
static void step(struct sc_walker *walker, struct sc_walk *walk, uint32_t guest_address,
                 uint32_t run)
{
    struct sc_place from = walk->to;
    const struct sc_partition *partition = walker->partitions.items[from.partition];
    const struct sc_piece_flow *flow = &partition->flows[from.piece];
    uint32_t edge = edge_to(partition, from.piece, guest_address);
    bool is_indirect = edge == SC_NONE;
    walk->instructions +=
        is_indirect ? flow->instructions_to_lookup : partition->edges.items[edge].instructions;
    if (!is_indirect && partition->edges.items[edge].piece != SC_NONE) {
        walk->to.piece = partition->edges.items[edge].piece;
        return;
    }
    walk->to = sc_walker_enter(walker, guest_address);
    if (await_fault(walker, walk, from))
        return;
    uint32_t to = walk->to.partition;
    if (to != from.partition)
        SC_PUSH(walker->visits, (struct sc_visit){to, guest_address, run});
    struct sc_jump jump = {
        .from = from.partition,
        .to = to,
        .target = guest_address,
        .site = site_numbered(walker, from.partition, is_indirect ? 2 * from.piece + 1 : 2 * edge),
        .target_site = is_indirect ? site_numbered(walker, SC_NONE, guest_address) : 0,
        .is_indirect = is_indirect,
        .key = flow->key,
    };
    SC_PUSH(walker->jumps, jump);
}

bool sc_walker_breaks_at(const struct sc_walker *walker, const struct sc_path *path, uint32_t run,
                         struct sc_place place)
{
    const struct sc_partition *partition = walker->partitions.items[place.partition];
    return sc_path_breaks_after(path, run) &&
           (partition->flows[place.piece].transfers ||
            path->ending.at < partition->outline.pieces.items[place.piece].end);
}

static uint32_t last_address(const struct sc_walker *walker, const struct sc_path *path)
{
    return walker->paths->addresses.items[path->first + path->count - 1];
}

/* A device resumes at an entry near the start of the run, most likely in the same partition. */
static struct sc_place after_break(struct sc_walker *walker, const struct sc_path *path)
{
    return path->ending.kind == SC_BREAK_RESUME || path->ending.kind == SC_BREAK_SPIN
               ? sc_walker_drop_in(walker, last_address(walker, path))
               : sc_walker_enter(walker, last_address(walker, path));
}

uint32_t sc_walker_count_instructions(const struct sc_walker *walker, struct sc_place place,
                                      const struct sc_path *path)
{
    const struct sc_piece *piece =
        &walker->partitions.items[place.partition]->outline.pieces.items[place.piece];
    uint32_t end = path ? SC_MIN(path->ending.at, piece->end) : piece->end;
    struct sc_reader reader = sc_translator_reader(&walker->layout->translator, piece->start);
    uint32_t count = 0;
    while (reader.next < end && sc_reader_step(&reader))
        count++;
    return count;
}

/* The handler searches for the target, so there is no link and no slot in the table. */
static void take_break(struct sc_walker *walker, struct sc_walk *walk, const struct sc_path *path)
{
    struct sc_place from = walk->to;
    walk->instructions += sc_walker_count_instructions(walker, walk->to, path);
    walk->ending = path->ending.kind;
    walk->to = after_break(walker, path);
    if (!await_fault(walker, walk, from) && walk->to.partition != from.partition)
        SC_PUSH(walker->visits,
                (struct sc_visit){walk->to.partition, last_address(walker, path), path->count - 1});
}

uint32_t sc_walker_walk_rest(struct sc_walker *walker, uint32_t path, uint32_t run,
                             struct sc_place from)
{
    const struct sc_path *runs = &walker->paths->paths.items[path];
    const uint32_t *addresses = walker->paths->addresses.items + runs->first;
    struct sc_walk walk = {.from = from,
                           .to = from,
                           .first_visit = (uint32_t)walker->visits.count,
                           .other = SC_NONE,
                           .first_jump = (uint32_t)walker->jumps.count};
    while (run + 1 < runs->count && walk.to.partition != SC_NONE) {
        if (sc_walker_breaks_at(walker, runs, run, walk.to)) {
            take_break(walker, &walk, runs);
            break;
        }
        const struct sc_partition *partition = walker->partitions.items[walk.to.partition];
        uint32_t guest_address = partition->flows[walk.to.piece].transfers
                                     ? addresses[++run]
                                     : partition->outline.pieces.items[walk.to.piece].end;
        step(walker, &walk, guest_address, run);
    }
    walk.visit_count = (uint32_t)walker->visits.count - walk.first_visit;
    walk.jump_count = (uint32_t)walker->jumps.count - walk.first_jump;
    SC_PUSH(walker->walks, walk);
    return (uint32_t)walker->walks.count - 1;
}

uint32_t sc_walker_walk(struct sc_walker *walker, uint32_t path, struct sc_place from)
{
    uint32_t index = walker->first_walk[path];
    while (index != SC_NONE && !sc_same_place(walker->walks.items[index].from, from))
        index = walker->walks.items[index].other;
    if (index != SC_NONE)
        return index;
    index = sc_walker_walk_rest(walker, path, 0, from);
    walker->walks.items[index].other = walker->first_walk[path];
    return walker->first_walk[path] = index;
}
