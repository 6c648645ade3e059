/* A data plan in a plan file. */
#ifndef SC_DATA_SAVED_DATA_H
#define SC_DATA_SAVED_DATA_H

#include "planner/plan/data_format.h"

extern const struct sc_data_format sc_saved_data_format;

/* Zeros if `saved` is NULL. */
struct sc_data_sizes sc_saved_data_sizes(const Sc__Saved__DataPlan *saved);

#endif
