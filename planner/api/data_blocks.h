/* What a server asks of the planner for a device with a data cache. */
#ifndef SC_API_DATA_BLOCKS_H
#define SC_API_DATA_BLOCKS_H

#include "planner/api/planner.h"

/* The guest's memory as it is loaded: file bytes, and zeros elsewhere. */
void sc_planner_read_block(const struct sc_planner *planner, uint32_t address, uint8_t *bytes,
                           uint32_t count);

/* Fails if a block that is written back has changed one of the guest's instructions. */
int sc_planner_check_block(const struct sc_planner *planner, uint32_t address, const uint8_t *bytes,
                           uint32_t count, struct sc_failure *failure);

/* The variables that the plan's code expects to be resident; empty if it has no data cache. */
struct sc_data_range sc_plan_data_pins(const struct sc_plan *plan);

#endif
