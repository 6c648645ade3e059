/* A packed image: a store that holds the whole program, for a device with no server. */
#ifndef SC_PACK_PACK_H
#define SC_PACK_PACK_H

#include "planner/api/planner_state.h"
#include "planner/discover/sweep.h"

struct sc_packed_image {
    sc_bytes store;
    uint32_t start_bytes, index_bytes;
    uint32_t planned_bytes, further_bytes; /* of records: the plan's, and those that complete it */
    uint32_t constant_bytes;               /* of records for a data cache */
    sc_unresolved_jumps unresolved;
};

/* Packs a plan for a device with a tcache of `cache_bytes`. Free the image also after a failure. */
int sc_packed_image_make(struct sc_packed_image *image, const struct sc_planner *planner,
                         const struct sc_plan *plan, uint32_t cache_bytes,
                         struct sc_failure *failure);
void sc_packed_image_free(struct sc_packed_image *image);

#endif
