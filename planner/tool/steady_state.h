/* Watches a replay, to tell what goes on for good from start-up and changes of phase. */
#ifndef SC_TOOL_STEADY_STATE_H
#define SC_TOOL_STEADY_STATE_H

#include "planner/replay/replay.h"

struct sc_fetched_partition {
    double surplus_bytes; /* new code less repeated code, up to its latest fetch */
    bool has_come_again;  /* since start-up */
};

struct sc_steady_state {
    const struct sc_replay *replay;
    double guest_instructions;
    struct sc_processor_work start_up; /* up to its last miss */
    double new_bytes, repeated_bytes;
    double refilled_bytes; /* the part of the repeats that came from a store */
    double excused_bytes;  /* fetched again after start-up, at a change of phase */
    uint64_t relapses;     /* the misses that neither start-up nor such a change accounts for */
    struct sc_index_map by_address;
    SC_ARRAY(struct sc_fetched_partition) partitions;
};

/* Set `replay`, which must have a `cpu_hz`, and `guest_instructions`. Then give it every miss. */
void sc_steady_state_note(struct sc_steady_state *state, const struct sc_replayed_miss *miss);
void sc_steady_state_free(struct sc_steady_state *state);

/* Whether the run keeps fetching. Once true, it stays so. */
bool sc_steady_state_pages(const struct sc_steady_state *state);

/* After the replay: its slowdown without loading, start-up's paging and changes of phase. */
double sc_steady_state_slowdown(const struct sc_steady_state *state);

#endif
