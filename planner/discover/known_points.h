/*
 * Where a guest with handlers can be interrupted. Each known point becomes an entry, and a device
 * steps to the next one when an interrupt comes, so none may be far from another on any path.
 */
#ifndef SC_DISCOVER_KNOWN_POINTS_H
#define SC_DISCOVER_KNOWN_POINTS_H

#include "planner/discover/code_map.h"

enum {
    SC_KNOWN_POINT_SPACING_BYTES = 128, /* of guest code */
    SC_KNOWN_POINT_SPACING_TRANSFERS = 3,
};

/* Whether a block that began at `start` must end after the reader's instruction. */
bool sc_known_point_ends_block(const struct sc_reader *reader, sc_guest_address start);

/* Marks the blocks of a map whose sources are linked. */
void sc_known_points_mark(struct sc_code_map *map);

#endif
