/* Keeps the best few of many candidate stages, by their cost on a sample of the training. */
#ifndef SC_SCHEMES_BEST_CANDIDATES_H
#define SC_SCHEMES_BEST_CANDIDATES_H

#include "planner/schemes/plan_context.h"

enum {
    SC_MOST_BEST_CANDIDATES = 8
};

struct sc_candidate {
    struct sc_stage stage;
    double cost;
};

/* Set the first four fields, and zero the rest. */
struct sc_best_candidates {
    struct sc_plan_context *context;
    const sc_traces *traces;
    enum sc_objective objective;
    uint32_t capacity;
    struct sc_candidate candidates[SC_MOST_BEST_CANDIDATES + 1]; /* best first */
    uint32_t count;
};

/* Takes the stage, and returns its cost or some figure past the worst kept. A tie loses. */
double sc_best_candidates_offer(struct sc_best_candidates *best, struct sc_stage stage);

/* Scores those that were kept again on `traces`, returns the best and frees the others. */
struct sc_stage sc_best_candidates_choose(struct sc_best_candidates *best, const sc_traces *traces);

#endif
