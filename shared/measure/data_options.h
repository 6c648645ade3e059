/* --dcache, --scache and --dcache-for. */
#ifndef SC_MEASURE_DATA_OPTIONS_H
#define SC_MEASURE_DATA_OPTIONS_H

#include "shared/cache/data/dcache_layout.h"
#include "shared/cli/options.h"

/* The options fill in `sizes`, which starts as zeros: no data cache. */
struct sc_option_group sc_data_group(struct sc_data_sizes *sizes);

/* Fails if the options do not go together. */
int sc_data_options_check(struct sc_data_sizes sizes, struct sc_failure *failure);

/* Warns of those that have no effect. */
void sc_data_options_warn_unused(struct sc_data_sizes sizes, struct sc_arguments *arguments);

/* The options that give these sizes, such as "--dcache 1024 --scache 512". The caller frees it. */
char *sc_data_options_text(struct sc_data_sizes sizes);

#endif
