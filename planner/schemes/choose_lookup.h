/* Chooses the lookup of a device with tables: the registers with routines, and the table's size. */
#ifndef SC_SCHEMES_CHOOSE_LOOKUP_H
#define SC_SCHEMES_CHOOSE_LOOKUP_H

#include "planner/partition/fast_paths.h"
#include "planner/profile/analysis.h"

enum sc_lookup_allowance {
    SC_LOOKUP_SCANT,  /* for a program that is known to page */
    SC_LOOKUP_MODEST, /* about as much as a paired table takes */
    SC_LOOKUP_AMPLE,  /* for loops that nobody has seen */
};

/* By shares of the cache. `code_bytes` is as much of the code as may run. */
struct sc_lookup_choice sc_usual_lookup(const struct sc_analysis *analysis, uint32_t cache_bytes,
                                        uint32_t code_bytes, enum sc_lookup_allowance allowance);

struct sc_lookup_budget {
    struct sc_lookup_choice least;
    uint32_t most_bytes; /* unless `least` has more */
    double byte_price;   /* the instructions of the training that each further byte must save */
};

/* `fast_paths`, which may be NULL, are the jumps that will not need the lookup. */
struct sc_lookup_choice sc_trained_lookup(const struct sc_analysis *analysis,
                                          const struct sc_fast_paths *fast_paths,
                                          const struct sc_lookup_budget *budget,
                                          uint32_t cache_bytes);

#endif
