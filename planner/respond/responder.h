/* Chooses what one client is sent. The server has one for each connection, and replay has one. */
#ifndef SC_RESPOND_RESPONDER_H
#define SC_RESPOND_RESPONDER_H

#include "planner/respond/delivery.h"
#include "planner/respond/mirror.h"
#include "planner/respond/miss_predictor.h"
#include "planner/respond/miss_window.h"
#include "planner/respond/stage_selector.h"
#include "planner/respond/stored.h"

struct sc_responder {
    const struct sc_plan *plan;
    const struct sc_stage *stage;
    bool has_mirror;
    struct sc_mirror mirror;
    struct sc_miss_window window;
    struct sc_stage_selector selector;
    struct sc_index_map history; /* for sc_policy_plan_mark() */
    struct sc_miss_predictor predictor;
    struct sc_delivery delivery;              /* the latest */
    struct sc_client_profile *client_profile; /* NULL unless a server learns from this client */
    const uint32_t *next_in_bundle;           /* NULL unless the client has a store: see stored.h */
};

/* There is a mirror if the plan needs one, or with `wants_mirror`. */
void sc_responder_init(struct sc_responder *responder, const struct sc_plan *plan,
                       bool wants_mirror);
/* The same for a client with a store. */
void sc_responder_init_stored(struct sc_responder *responder, const struct sc_stored_plan *stored,
                              bool wants_mirror);
void sc_responder_free(struct sc_responder *responder);

/* Fills `delivery` with the buffers and the code of the welcome. */
void sc_responder_welcome(struct sc_responder *responder);

/* Starts on a miss, which may change `stage`. */
void sc_responder_begin(struct sc_responder *responder, uint32_t guest_address);

/* Fills `delivery`, given the stage's partition for the address. False if no buffer can hold it. */
bool sc_responder_send(struct sc_responder *responder, const struct sc_partition *wanted);

#endif
