/* Reports as one page that needs no other file. Each writer needs finished ones. */
#ifndef SC_REPORT_HTML_WRITERS_H
#define SC_REPORT_HTML_WRITERS_H

#include <stdio.h>

#include "shared/report/comparison.h"
#include "shared/report/run_report.h"

void sc_run_write_html(const struct sc_run_report *report, FILE *out);
void sc_comparisons_write_html(const struct sc_comparison *comparisons, size_t count, FILE *out);

#endif
