#include "planner/schemes/best_candidates.h"

double sc_best_candidates_offer(struct sc_best_candidates *best, struct sc_stage stage)
{
    struct sc_candidate *candidates = best->candidates;
    struct sc_replay replay = {
        .objective = best->objective,
        .limit = best->count == best->capacity ? candidates[best->count - 1].cost : 0,
    };
    double cost = sc_plan_context_replay(best->context, &stage, best->traces, &replay);
    uint32_t place = best->count;
    while (place && candidates[place - 1].cost > cost)
        place--;
    /* Candidates that tie are nearly always the same plan, and would crowd out the others. */
    if (place && candidates[place - 1].cost == cost) {
        sc_stage_free(&stage);
        return cost;
    }
    for (uint32_t i = best->count++; i > place; i--)
        candidates[i] = candidates[i - 1];
    candidates[place] = (struct sc_candidate){stage, cost};
    if (best->count > best->capacity)
        sc_stage_free(&candidates[--best->count].stage);
    return cost;
}

struct sc_stage sc_best_candidates_choose(struct sc_best_candidates *best, const sc_traces *traces)
{
    if (best->count == 1)
        return best->candidates[0].stage;
    struct sc_best_candidates rescored = {
        .context = best->context, .traces = traces, .objective = best->objective, .capacity = 1};
    for (uint32_t i = 0; i < best->count; i++)
        sc_best_candidates_offer(&rescored, best->candidates[i].stage);
    return rescored.candidates[0].stage;
}
