/* The partitions that a layout lacks if no server is there to cut them on demand. */
#ifndef SC_PACK_COMPLETION_H
#define SC_PACK_COMPLETION_H

#include "planner/discover/sweep.h"
#include "planner/partition/layout.h"

/*
 * Returns a layout of further partitions. Between the two, every indirect target of the sweep has
 * an entry, and so has every address that an exit or a return leads to. Release it.
 */
struct sc_layout *sc_complete_layout(const struct sc_layout *layout, const struct sc_sweep *sweep);

#endif
