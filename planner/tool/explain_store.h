/* What explain says of a device's store. */
#ifndef SC_TOOL_EXPLAIN_STORE_H
#define SC_TOOL_EXPLAIN_STORE_H

#include <jansson.h>

#include "planner/tool/invocation.h"

struct sc_store_explanation {
    uint64_t store_bytes; /* 0 if there is none */
    struct sc_counters counters;
    double energy_j;
    /* The least stores, in whole sectors, that would drop nothing; 0 if none would do. */
    uint32_t run_bytes, program_bytes;
};

/* `counters` are those of the measured run under the plan. */
struct sc_store_explanation sc_explain_store(const struct sc_invocation *invocation,
                                             const struct sc_plan *plan,
                                             const struct sc_counters *counters);

void sc_store_explanation_write_text(const struct sc_store_explanation *store, FILE *out);
json_t *sc_store_explanation_json(const struct sc_store_explanation *store);

#endif
