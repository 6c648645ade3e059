/* What a shard's results depend on, so that `merge` can refuse the shards of different runs. Files
 * count by their content, since paths may differ by host. */
#ifndef SC_FLEET_CONDITIONS_H
#define SC_FLEET_CONDITIONS_H

#include "client/fleet/inputs.h"

/* Adds them to the report. What this process cannot know, it leaves out. */
void sc_conditions_report(const struct sc_settings *settings, const struct sc_inputs *inputs,
                          struct sc_run_report *report);

#endif
