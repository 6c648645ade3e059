/* The plans of one server, one for each cache size that a client has named. */
#ifndef SC_SERVER_PLANS_H
#define SC_SERVER_PLANS_H

#include "planner/api/planner.h"
#include "planner/respond/fleet_profile.h"

enum {
    SC_PLANS_EXACT = 64,
    /* A later size with no smaller plan gets a power of two, and there are 12 up to 1 MB. */
    SC_PLANS_MOST = SC_PLANS_EXACT + 12
};

enum sc_slot_state {
    SC_SLOT_PENDING,
    SC_SLOT_READY,
    SC_SLOT_FAILED,
    SC_SLOT_STATES
};

struct sc_plan_slot {
    uint32_t cache_bytes;
    struct sc_data_sizes data;
    enum sc_slot_state state;
    /* While the slot is pending, these two belong to the thread that plans. */
    struct sc_plan *plan;
    struct sc_failure failure;
    struct sc_fleet_profile fleet_profile;
};

/* Set the first three fields, and zero the rest. */
struct sc_plans {
    const struct sc_planner *planner;
    /* Must see to it that sc_plans_make() and then sc_plans_publish() are called, now or later. */
    void (*schedule)(void *context, struct sc_plan_slot *slot);
    void *context;
    struct sc_plan_slot slots[SC_PLANS_MOST];
    size_t count;
    bool learns;
};

/*
 * The slot that serves a cache of 512 bytes to 1 MB. A new one is scheduled first. The sizes of a
 * data cache must match exactly, so with one the result is NULL if no more plans can be made.
 */
const struct sc_plan_slot *sc_plans_find(struct sc_plans *plans, uint32_t cache_bytes,
                                         struct sc_data_sizes data);

/* A responder for a plan of one of the slots. It adds to the fleet profile if the server learns. */
struct sc_responder *sc_plans_open_responder(struct sc_plans *plans, const struct sc_plan *plan);

/* Does the planning. Any thread may call it. */
void sc_plans_make(const struct sc_plans *plans, struct sc_plan_slot *slot);

/* Makes the result visible. Call it on the thread that calls sc_plans_find(). */
void sc_plans_publish(struct sc_plan_slot *slot);

/* How many slots are in that state. */
size_t sc_plans_count(const struct sc_plans *plans, enum sc_slot_state state);

/* Frees the plans. None may be in the making, or have a responder. */
void sc_plans_free(struct sc_plans *plans);

#endif
