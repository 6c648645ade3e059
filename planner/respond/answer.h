/* A responder on a live connection: its choices as the fields of a reply. Replay writes none. */
#ifndef SC_RESPOND_ANSWER_H
#define SC_RESPOND_ANSWER_H

#include "planner/plan/plan.h"
#include "proto/softcache.pb-c.h"
#include "shared/cache/format.h"

struct sc_responder;
struct sc_fleet_profile;
struct sc_stored_plan;

/* The code fields of a reply, and their storage. One can serve every connection in turn. */
struct sc_answer {
    Sc__Wire__Reply reply;
    uint32_t partitions, promotions;
    uint32_t buffers[SC_BUFFERS];
    uint32_t policy[SC_POLICY_NUMBERS];
    uint32_t tables[SC_TABLE_SHAPE_NUMBERS];
    sc_bytes code, lookup;
};

void sc_answer_free(struct sc_answer *answer);

/*
 * The plan must outlive the responder. Unless `fleet_profile` is NULL, what this client shows is
 * added to it when the responder is closed.
 */
struct sc_responder *sc_responder_open(const struct sc_plan *plan,
                                       struct sc_fleet_profile *fleet_profile);
/* For a client with a store. */
struct sc_responder *sc_responder_open_stored(const struct sc_stored_plan *stored);
void sc_responder_close(struct sc_responder *responder);

/* From now on code is sent coded, wherever that saves time on the plan's link. */
void sc_responder_use_decoder(struct sc_responder *responder);

/* Starts `answer->reply` afresh with all of a welcome but its extent, program and tag. */
void sc_responder_answer_welcome(struct sc_responder *responder, sc_device_address cache_address,
                                 struct sc_answer *answer);

/* The same for the reply to Request.miss. Fails if that is not the guest's code. */
int sc_responder_answer_miss(struct sc_responder *responder, uint32_t miss,
                             struct sc_answer *answer, struct sc_failure *failure);

#endif
