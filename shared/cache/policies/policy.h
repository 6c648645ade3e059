/*
 * Ways to place and evict other than FIFO in each sub-buffer. A device and the planner's replay
 * run this same code, each as the owner of a manager.
 */
#ifndef SC_POLICIES_POLICY_H
#define SC_POLICIES_POLICY_H

#include "shared/cache/policies/options.h"
#include "shared/cache/tcache.h"

/* In the order of the SC_WITH_ bits. */
enum sc_policy_kind {
    SC_POLICY_NONE,
    SC_POLICY_UNITS,
    SC_POLICY_CIRCULAR,
    SC_POLICY_GENERATIONAL,
    SC_POLICY_VICTIM,
    SC_POLICY_HCC,
    SC_POLICY_KINDS,
};

/* Values of `unit_bytes` that are not a size. */
enum {
    SC_UNIT_PARTITION = 0,
    SC_UNIT_WHOLE = SC_CACHE_MAX_BYTES
};

enum sc_victim_variant {
    SC_VICTIM_PLAIN,
    SC_VICTIM_PINNING
};

/* Where new code goes. */
enum sc_hcc_variant {
    SC_HCC_IN_TURN, /* into each level in turn */
    SC_HCC_AT_L1,   /* into the first, from which it moves on a unit at a time */
    SC_HCC_HYBRID,  /* into the first, from which it moves on a partition at a time */
};

enum {
    SC_POLICY_NUMBERS = 6,
    SC_BUFFER_L2 = SC_BUFFER_FIRST + 1
};

/* What a plan asks of a device. All zeros is no policy. */
struct sc_policy_settings {
    uint32_t kind;
    uint32_t variant;
    uint32_t unit_bytes; /* evicted at once */
    uint32_t l2_bytes, l2_max_bytes;
    uint32_t l2_cycles; /* for each instruction; only emulators and replay use it */
};

/* The wire and plan files have the settings as a row of numbers. */
static inline void sc_policy_settings_read(struct sc_policy_settings *settings,
                                           const uint32_t numbers[SC_POLICY_NUMBERS])
{
    settings->kind = numbers[0];
    settings->variant = numbers[1];
    settings->unit_bytes = numbers[2];
    settings->l2_bytes = numbers[3];
    settings->l2_max_bytes = numbers[4];
    settings->l2_cycles = numbers[5];
}

static inline void sc_policy_settings_write(const struct sc_policy_settings *settings,
                                            uint32_t numbers[SC_POLICY_NUMBERS])
{
    numbers[0] = settings->kind;
    numbers[1] = settings->variant;
    numbers[2] = settings->unit_bytes;
    numbers[3] = settings->l2_bytes;
    numbers[4] = settings->l2_max_bytes;
    numbers[5] = settings->l2_cycles;
}

/* What the owner is told, with the meaning of the number. */
enum sc_policy_event {
    SC_POLICY_MOVED,    /* offset: a partition now lies there */
    SC_POLICY_RESTORED, /* offset: an evicted partition is back */
    SC_POLICY_FLUSHED,  /* 0: a unit, or more, was emptied at once */
    SC_POLICY_L2_SIZED, /* bytes: the second level's new size */
};

/* Where hcc evicts next. The circle is both levels if they fill in turn, or else the second. */
struct sc_circle {
    uint32_t level;
    uint32_t detour_level, detour_cursor; /* where to go on once new room is full; level 0: none */
};

/* The owner sets the first five fields, and calls sc_manager_start(). */
struct sc_manager {
    struct sc_tcache *tcache;
    /* Undoes every link into, out of and among these partitions, so that they may move. */
    void (*detach)(struct sc_tcache *tcache, sc_cache_offset start, sc_cache_offset end);
    void (*report)(struct sc_tcache *tcache, enum sc_policy_event event, uint32_t number);
    struct sc_policy_settings settings;
    uint32_t table_bytes; /* of the packing table, which follows the last buffer */

    const struct sc_policy *policy; /* NULL until started */
    union {
        struct sc_circle circle;
        struct {
            sc_cache_offset start, end; /* the records; the table lies at `end` */
            sc_guest_address first_address;
        } victims;
    };
};

struct sc_policy {
    /* Checks the settings, once the sub-buffers are sized and empty. May be NULL. */
    bool (*start)(struct sc_manager *manager);
    /* Returns the buffer at whose cursor `bytes` may now be placed, or SC_ERR_PROTOCOL. */
    int (*make_room)(struct sc_manager *manager, uint32_t bytes);
    /* Given a guest address that is wanted, makes its code ready to run if it can. May be NULL. */
    void (*recall)(struct sc_manager *manager, sc_guest_address guest_address);
    /* Code in this sub-buffer must be recalled before it runs. 0: there is none. */
    uint32_t waiting_buffer;
};

extern const struct sc_policy sc_units_policy, sc_circular_policy, sc_generational_policy,
    sc_victim_policy, sc_hcc_policy;

/* The bit of `abilities` that a device needs for a policy. */
static inline uint32_t sc_policy_ability(uint32_t kind)
{
    return kind == SC_POLICY_NONE ? 0 : 1u << (kind - SC_POLICY_UNITS);
}

/* Starts the settings' policy. Returns SC_ERR_PROTOCOL if it is not built in, or they are wrong. */
int sc_manager_start(struct sc_manager *manager);

/* As sc_tcache_place(), but the policy says where. The blueprint names the first sub-buffer. */
int32_t sc_manager_place(struct sc_manager *manager, uint32_t blueprint,
                         sc_guest_address guest_address, uint32_t bytes);

/* Must precede every search for code to run. It may move or evict any partition but a pin. */
static inline void sc_manager_recall(struct sc_manager *manager, sc_guest_address guest_address)
{
    if (manager->policy && manager->policy->recall)
        manager->policy->recall(manager, guest_address);
}

#endif
