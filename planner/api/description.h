/* What a host tool is told of the guest's symbols and its RAM functions. */
#ifndef SC_API_DESCRIPTION_H
#define SC_API_DESCRIPTION_H

#include "planner/api/planner_state.h"

/* Adds the labels and the RAM code to the planner's description, once the code is discovered. */
void sc_planner_describe_code(struct sc_planner *planner);
void sc_planner_free_code_description(struct sc_planner *planner);

#endif
