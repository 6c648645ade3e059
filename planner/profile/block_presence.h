/* Measures when each block is in use, on the time scale of a cache. */
#ifndef SC_PROFILE_BLOCK_PRESENCE_H
#define SC_PROFILE_BLOCK_PRESENCE_H

#include "planner/discover/code_map.h"
#include "planner/partition/presence.h"
#include "planner/profile/trace.h"

/* Returns a presence for each block of the map. The caller frees them. */
struct sc_presence *sc_measure_presence(const struct sc_code_map *map, const struct sc_paths *paths,
                                        const sc_traces *traces, uint32_t stretch_bytes);

#endif
