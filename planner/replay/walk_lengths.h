/* How many of the guest's instructions a walk runs in each partition, to time a second level. */
#ifndef SC_REPLAY_WALK_LENGTHS_H
#define SC_REPLAY_WALK_LENGTHS_H

#include "planner/replay/walker.h"

struct sc_timed_walk {
    uint32_t first;             /* in `instructions`; SC_NONE until it is measured */
    uint64_t slow_instructions; /* for the replay: those of its last turn in the second level */
};

/* For the walks of one walker. All zeros is empty. */
struct sc_walk_lengths {
    SC_ARRAY(struct sc_timed_walk) walks;
    sc_numbers instructions; /* for each walk: those before its first visit, then after each */
};

/* The entry for the walk of a whole path, which is measured once. */
struct sc_timed_walk *sc_walk_lengths_get(struct sc_walk_lengths *lengths, struct sc_walker *walker,
                                          uint32_t path, uint32_t walk);

void sc_walk_lengths_free(struct sc_walk_lengths *lengths);

#endif
