/*
 * Moves one client between the stages of its plan, by what its misses show. From the top, they
 * are: regions with a kept set or built for speed, regions in one FIFO, and fragments in one FIFO.
 * A plan may lack the first or the last.
 *
 * The server sees no hits, so it cannot know that a lower stage would do better. It tries one when
 * fetching the same code again has cost about as much as the trial would, and waits longer
 * after each trial that fails. Costs are in bytes, a round trip counting as its equal.
 */
#ifndef SC_RESPOND_STAGE_SELECTOR_H
#define SC_RESPOND_STAGE_SELECTOR_H

#include "planner/plan/plan.h"
#include "planner/respond/delivery.h"

/* Evidence for one move, and how much is needed. */
struct sc_move_evidence {
    uint64_t evidence, patience;
};

/* The part that a stage plays in its plan, which decides what a miss in it is evidence for. */
enum sc_stage_role {
    SC_ROLE_KEEPING,   /* a kept set beside a FIFO */
    SC_ROLE_FAST,      /* regions built for speed */
    SC_ROLE_ONE_FIFO,  /* all of the room in one FIFO */
    SC_ROLE_FRAGMENTS, /* the last resort, below the stages of regions */
};

/* All zeros stays in the first stage. */
struct sc_stage_selector {
    uint32_t stage;
    enum sc_stage_role roles[SC_MOST_STAGES];
    const struct sc_plan *plan;
    uint32_t room;
    uint32_t clock; /* bytes of regions sent, modulo 2^32 */
    struct sc_sending *history;
    uint32_t history_slots;
    struct sc_move_evidence to_unkept, to_kept, to_fragments, to_regions;
    uint64_t loop_evidence; /* of the fragments sent, the bytes that the troublesome loop took */
};

void sc_stage_selector_init(struct sc_stage_selector *selector, const struct sc_plan *plan);
void sc_stage_selector_free(struct sc_stage_selector *selector);

/* Takes in the reply to a miss. A new `stage` applies from the next miss on. */
void sc_stage_selector_note(struct sc_stage_selector *selector, const struct sc_delivery *delivery);

#endif
