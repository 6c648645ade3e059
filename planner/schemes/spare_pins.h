/* How much of the code that runs with interrupts masked a cache can spare the room to pin. */
#ifndef SC_SCHEMES_SPARE_PINS_H
#define SC_SCHEMES_SPARE_PINS_H

#include "planner/schemes/plan_context.h"

/*
 * For a context that has its lookup and only the user's pins: pins more, up to `most_bytes`, and
 * takes that off the room. Returns the bytes that it took.
 */
uint32_t sc_add_spare_pins(struct sc_plan_context *context, uint32_t most_bytes);

#endif
