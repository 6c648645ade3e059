/* What a shard's results depend on, so that `merge` can refuse the shards of different runs. Files
 * count by their content, since paths may differ by host. */
#ifndef SC_FLEET_CONDITIONS_H
#define SC_FLEET_CONDITIONS_H

#include "client/fleet/inputs.h"

/* Adds them to the report. Those of the plans come from the server; see identity.h. */
void sc_conditions_report(const struct sc_settings *settings, const struct sc_inputs *inputs,
                          struct sc_run_report *report);

#endif
