/* The last pass of discovery: decides which blocks are surely instructions. */
#ifndef SC_DISCOVER_PROVEN_CODE_H
#define SC_DISCOVER_PROVEN_CODE_H

#include "planner/discover/code_map.h"

/*
 * Sets `is_proven` on the blocks that roots lead to. What follows a call counts only if the callee
 * can return there and does not look at its return address, for data may follow such a call.
 */
void sc_mark_proven_code(struct sc_code_map *map);

#endif
