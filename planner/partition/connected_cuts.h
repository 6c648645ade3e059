/* Cuts code that has no profile along its control-flow graph, with few ways between the parts. */
#ifndef SC_PARTITION_CONNECTED_CUTS_H
#define SC_PARTITION_CONNECTED_CUTS_H

#include "planner/partition/cutter.h"

/* Cuts all code that no partition holds yet. No part spans two functions. */
void sc_cut_connected(struct sc_cutter *cutter, uint32_t target_bytes);

#endif
