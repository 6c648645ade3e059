/* The pages of a guest's mappings. Addresses and sizes are whole pages. */
#ifndef SC_GUEST_CALLS_MAPPINGS_H
#define SC_GUEST_CALLS_MAPPINGS_H

#include "shared/guest_calls/calls.h"

/* Returns the address of zeroed pages, or 0 if there is no room. */
uint32_t sc_mappings_take(const struct sc_calls *calls, uint32_t bytes);

/* Whether all of them have been taken. */
bool sc_mappings_are_taken(const struct sc_calls *calls, uint32_t address, uint32_t bytes);

/* Gives back those of them that lie among the mappings. */
void sc_mappings_give_back(const struct sc_calls *calls, uint32_t address, uint32_t bytes);

#endif
