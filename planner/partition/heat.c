#include "planner/partition/heat.h"

#include <stdlib.h>

int sc_compare_heat_edges(const void *left, const void *right)
{
    const struct sc_heat_edge *a = left;
    const struct sc_heat_edge *b = right;
    if (a->count != b->count)
        return SC_ORDER(b->count, a->count);
    return SC_ORDER(sc_pair_key(a->from, a->to), sc_pair_key(b->from, b->to));
}

void sc_heat_free(struct sc_heat *heat)
{
    free(heat->blocks);
    free(heat->edges.items);
}
