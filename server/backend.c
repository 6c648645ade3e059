#include "server/backend.h"

#include <stdlib.h>

void sc_backend_init(struct sc_backend *backend, const struct sc_planner *planner,
                     const uint8_t *key, void (*schedule)(void *, struct sc_plan_slot *),
                     void *context)
{
    *backend = (struct sc_backend){
        .planner = planner,
        .key = key,
        .plans = {.planner = planner, .schedule = schedule, .context = context},
        .store.limits = sc_block_store_default_limits,
    };
}

void sc_backend_free(struct sc_backend *backend)
{
    sc_plans_free(&backend->plans);
    sc_block_store_free(&backend->store);
    sc_answer_free(&backend->answer);
}
