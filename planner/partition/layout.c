#include "planner/partition/layout.h"

#include <stdlib.h>
#include <string.h>

const char *const sc_partition_kind_names[SC_KIND_COUNT] = {"block", "fragment", "function",
                                                            "region"};

enum sc_partition_kind sc_partition_kind_named(const char *name)
{
    enum sc_partition_kind kind = SC_KIND_BLOCK;
    while (kind < SC_KIND_COUNT && strcmp(name, sc_partition_kind_names[kind]) != 0)
        kind++;
    return kind;
}

struct sc_layout *sc_layout_new(struct sc_translator translator, enum sc_partition_kind kind,
                                uint32_t max_bytes)
{
    struct sc_layout *layout = sc_alloc(1, sizeof *layout);
    *layout = (struct sc_layout){
        .translator = translator, .kind = kind, .max_bytes = max_bytes, .users = 1};
    return layout;
}

struct sc_layout *sc_layout_share(struct sc_layout *layout)
{
    layout->users++;
    return layout;
}

void sc_layout_release(struct sc_layout *layout)
{
    if (!layout || --layout->users)
        return;
    for (size_t i = 0; i < layout->partitions.count; i++)
        sc_partition_free(layout->partitions.items[i]);
    free(layout->partitions.items);
    free(layout->places.items);
    sc_index_map_free(&layout->entries);
    sc_index_map_free(&layout->inner_pieces);
    free(layout);
}

bool sc_layout_add(struct sc_layout *layout, struct sc_partition *partition)
{
    bool is_sole_owner = true;
    partition->id = (uint32_t)layout->partitions.count;
    SC_PUSH(layout->partitions, partition);
    for (uint32_t i = 0; i < partition->outline.pieces.count; i++) {
        const struct sc_piece *piece = &partition->outline.pieces.items[i];
        if (piece->copied_for)
            continue;
        struct sc_index_map *map = piece->is_entry ? &layout->entries : &layout->inner_pieces;
        if (sc_index_map_add(map, piece->start, layout->places.count) == layout->places.count)
            SC_PUSH(layout->places, (struct sc_place){partition->id, i});
        else if (piece->is_entry)
            is_sole_owner = false;
    }
    return is_sole_owner;
}

static const struct sc_place *place_in(const struct sc_layout *layout,
                                       const struct sc_index_map *map, sc_guest_address address)
{
    uint32_t index = sc_index_map_get(map, address);
    return index == SC_NONE ? NULL : &layout->places.items[index];
}

const struct sc_place *sc_layout_entry(const struct sc_layout *layout, sc_guest_address address)
{
    return place_in(layout, &layout->entries, address);
}

const struct sc_place *sc_layout_piece(const struct sc_layout *layout, sc_guest_address address)
{
    const struct sc_place *entry = sc_layout_entry(layout, address);
    return entry ? entry : place_in(layout, &layout->inner_pieces, address);
}

struct sc_partition *sc_layout_on_demand(const struct sc_layout *layout, sc_guest_address address)
{
    return sc_partition_new_run(&layout->translator, address, 0, layout->max_bytes);
}

const struct sc_partition *sc_layout_resolve(const struct sc_layout *layout,
                                             sc_guest_address address, struct sc_partition **made)
{
    const struct sc_place *entry = sc_layout_entry(layout, address);
    *made = entry ? NULL : sc_layout_on_demand(layout, address);
    return entry ? layout->partitions.items[entry->partition] : *made;
}
