/* The forms of one comparison, or of several side by side. Each writer needs finished ones. */
#ifndef SC_REPORT_COMPARISON_FORMATS_H
#define SC_REPORT_COMPARISON_FORMATS_H

#include <jansson.h>
#include <stdio.h>

#include "shared/report/comparison.h"

/* Tables for a terminal. */
void sc_comparisons_write_text(const struct sc_comparison *comparisons, size_t count, FILE *out);
/* One JSON object. For several programs it lists theirs under "comparisons". */
void sc_comparisons_write_json(const struct sc_comparison *comparisons, size_t count, FILE *out);
/* One line for each program, scheme and size. */
void sc_comparisons_write_csv(const struct sc_comparison *comparisons, size_t count, FILE *out);

/* Reads one program's JSON into an empty comparison. Free that also after a failure. */
int sc_comparison_read_json(struct sc_comparison *comparison, const json_t *root,
                            struct sc_failure *failure);

#endif
