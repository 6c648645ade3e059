/* The forms of a run report. Each writer needs a report that is finished. */
#ifndef SC_REPORT_RUN_FORMATS_H
#define SC_REPORT_RUN_FORMATS_H

#include <jansson.h>
#include <stdio.h>

#include "shared/report/run_report.h"

/* One line, with no line end, that says what ran and how. */
void sc_run_write_setup(const struct sc_run_report *report, FILE *out);
/* The summary for a terminal. */
void sc_run_write_summary(const struct sc_run_report *report, FILE *out);
/* Everything, as one JSON object. */
void sc_run_write_json(const struct sc_run_report *report, FILE *out);
/* One line for each device. */
void sc_run_write_csv(const struct sc_run_report *report, FILE *out);

/* Reads what sc_run_write_json wrote into an empty report. Free that also after a failure. */
int sc_run_read_json(struct sc_run_report *report, const json_t *root, struct sc_failure *failure);

#endif
