/* The stretches of virtual time in which the link is down. See docs/links.md. */
#ifndef SC_MEASURE_OUTAGES_H
#define SC_MEASURE_OUTAGES_H

#include "shared/cli/options.h"

#define SC_NEVER_NS UINT64_MAX

/* From its start up to, but not including, its end. */
struct sc_outage {
    uint64_t start_ns, end_ns;
};

/* In order, and no two touch. All zeros is none. */
typedef SC_ARRAY(struct sc_outage) sc_outages;

/* The outage that is on at that time, else the next, else one that starts at SC_NEVER_NS. */
struct sc_outage sc_outages_next(const sc_outages *outages, uint64_t now_ns);

/* sc_outages: adds `START+LENGTH`. The caller frees the items. */
sc_option_reader sc_option_outage;

#endif
