/* A copy of a client's placement, kept with the client's own code. It holds headers only. */
#ifndef SC_RESPOND_MIRROR_H
#define SC_RESPOND_MIRROR_H

#include "planner/partition/partition.h"
#include "shared/cache/tcache.h"

enum sc_residence {
    SC_NEVER_SENT,
    SC_RESIDENT,
    SC_EVICTED
};

struct sc_mirror {
    struct sc_tcache tcache; /* first, so that its callback can find the mirror */
    uint8_t *states;         /* for each partition id, an sc_residence */
    size_t state_count;
    uint64_t evictions;
};

void sc_mirror_init(struct sc_mirror *mirror, uint32_t cache_bytes, uint32_t lookup_bytes);
void sc_mirror_free(struct sc_mirror *mirror);

/*
 * A folded mirror keeps its headers in a row, and not a cacheful of bytes between them, so an idle
 * client costs the server little. It may only be unfolded or freed.
 */
void sc_mirror_fold(struct sc_mirror *mirror);
void sc_mirror_unfold(struct sc_mirror *mirror);

/* Sizes, and so empties, the buffers from `first_buffer` up. */
void sc_mirror_resize(struct sc_mirror *mirror, const uint32_t buffers[SC_BUFFERS],
                      uint32_t first_buffer);

/* For a change of layout, after which the ids mean other partitions. */
void sc_mirror_forget_evicted(struct sc_mirror *mirror);

/* Returns its cache offset. The partition must fit its buffer. */
uint32_t sc_mirror_place(struct sc_mirror *mirror, const struct sc_partition *partition,
                         uint32_t blueprint);

static inline enum sc_residence sc_mirror_residence(const struct sc_mirror *mirror, uint32_t id)
{
    return id < mirror->state_count ? (enum sc_residence)mirror->states[id] : SC_NEVER_SENT;
}

static inline bool sc_mirror_holds(const struct sc_mirror *mirror, uint32_t id)
{
    return sc_mirror_residence(mirror, id) == SC_RESIDENT;
}

#endif
