/* The charts on a run's page. */
#ifndef SC_REPORT_HTML_RUN_CHARTS_H
#define SC_REPORT_HTML_RUN_CHARTS_H

#include <stdio.h>

#include "shared/report/run_figures.h"

/* Misses in each interval, as in Figure 8 of the SoftCache paper. */
void sc_draw_misses_over_time(const struct sc_overview *overview, FILE *out);
/* Bytes in each interval, by kind. */
void sc_draw_traffic_over_time(const struct sc_overview *overview, FILE *out);
/* Bytes so far, beside `whole_bytes` for downloading the whole program, unless that is 0. */
void sc_draw_traffic_so_far(const struct sc_overview *overview, double whole_bytes, FILE *out);
/* What the neediest device's RAM holds, beside the whole program's. */
void sc_draw_ram(const struct sc_run_report *report, const struct sc_run_figures *figures,
                 FILE *out);
/* The devices from least to most, in at most a hundred columns. */
void sc_draw_spread(const struct sc_run_report *report, const struct sc_measure *measure,
                    FILE *out);
/* The bytes that the first `count` sub-buffers received. */
void sc_draw_sub_buffers(const struct sc_run_report *report, size_t count, FILE *out);
/* The wait for the first `count` functions. */
void sc_draw_functions(const struct sc_run_report *report, size_t count, FILE *out);

/* A sub-buffer's name, after its cache's size if the run has several. */
struct sc_formatted sc_sub_buffer_label(const struct sc_run_report *report, size_t index);

#endif
