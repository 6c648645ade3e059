/* Follows paths through a layout's translated code, to find which partitions they enter. */
#ifndef SC_REPLAY_WALKER_H
#define SC_REPLAY_WALKER_H

#include "planner/partition/layout.h"
#include "planner/profile/trace.h"

/* Control passes to another partition, which must be resident. */
struct sc_visit {
    uint32_t partition;
    uint32_t guest_address;
    uint32_t run; /* the position in the path of the run that the address is in */
};

/* Control passes through an exit, or through the lookup. */
struct sc_jump {
    uint32_t from, to; /* partitions */
    sc_guest_address target;
    uint32_t site, target_site; /* in `served_at`; only an indirect jump has the second */
    bool is_indirect;
    uint8_t key;
};

/* One path from one place. `to.partition` is SC_NONE if it leaves the guest's code. */
struct sc_walk {
    struct sc_place from, to;
    uint32_t first_visit, visit_count;
    uint32_t other;      /* the walk of the same path from another place, or SC_NONE */
    uint64_t clean_time; /* for the replay: when it last ran with no miss */
    uint32_t first_jump, jump_count;
    uint32_t instructions; /* in its partitions */
    enum sc_break_kind ending;
    /* For the processor: the walkers' changes before its latest turn, and that turn's lookups. */
    uint64_t settled_at;
    uint32_t lookup_instructions;
};

struct sc_walker {
    struct sc_layout *layout;
    const struct sc_paths *paths;
    /* The layout's partitions, then those made on demand, which the walker owns. */
    SC_ARRAY(struct sc_partition *) partitions;
    struct sc_index_map made_at;
    uint32_t *first_walk; /* for each path */
    SC_ARRAY(struct sc_walk) walks;
    SC_ARRAY(struct sc_visit) visits;
    SC_ARRAY(struct sc_jump) jumps;
    struct sc_index_map sites; /* to `served_at` */
    /* For the processor, in the walkers' time: of each partition, and of each site or target. */
    SC_ARRAY(uint64_t) arrivals, served_at;
};

/* The walkers of one profile's layouts, which remember their walks. Set `paths`, zero the rest. */
struct sc_walkers {
    const struct sc_paths *paths;
    SC_ARRAY(struct sc_walker *) walkers;
    uint64_t time;          /* moves on whenever a walk that was clean may no longer be */
    uint64_t table_changes; /* the same for what only the processor sees */
};

struct sc_walker *sc_walkers_get(struct sc_walkers *walkers, struct sc_layout *layout);
void sc_walkers_free(struct sc_walkers *walkers);

/* Where a jump from another partition to `guest_address` lands; SC_NONE for no code. */
struct sc_place sc_walker_enter(struct sc_walker *walker, uint32_t guest_address);

/* The same where a sample skips ahead, which may be to the inside of a partition. */
struct sc_place sc_walker_drop_in(struct sc_walker *walker, uint32_t guest_address);

/* Whether the path's break comes in the piece at `place`, which is in its `run`-th run. */
bool sc_walker_breaks_at(const struct sc_walker *walker, const struct sc_path *path, uint32_t run,
                         struct sc_place place);

/* The guest's instructions in the piece at `place`; with a `path`, those before its break. */
uint32_t sc_walker_count_instructions(const struct sc_walker *walker, struct sc_place place,
                                      const struct sc_path *path);

/* Adds the walk of a path from its `run`-th run on, and returns its index. */
uint32_t sc_walker_walk_rest(struct sc_walker *walker, uint32_t path, uint32_t run,
                             struct sc_place from);

/* The index of the walk of a whole path, which is made once. */
uint32_t sc_walker_walk(struct sc_walker *walker, uint32_t path, struct sc_place from);

static inline bool sc_same_place(struct sc_place first, struct sc_place second)
{
    return first.partition == second.partition && first.piece == second.piece;
}

/* The piece after `from` on the way to `guest_address`; SC_NONE if it leaves the partition. */
uint32_t sc_walker_step_inside(const struct sc_walker *walker, struct sc_place from,
                               uint32_t guest_address);

#endif
