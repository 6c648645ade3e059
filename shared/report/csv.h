/* Fields of CSV files. The caller writes the commas. */
#ifndef SC_REPORT_CSV_H
#define SC_REPORT_CSV_H

#include <stdio.h>

#include "shared/measure/counters.h"

/* Writes a name so that a spreadsheet takes it as text, never as a formula. NULL is empty. */
void sc_csv_text(const char *text, FILE *out);
/* Writes every digit of a counter, with times in seconds. A difference may be negative. */
void sc_csv_value(sc_sum value, enum sc_unit unit, FILE *out);

/* Scripts may read columns by position, so the counters from this one on end a line. */
#define SC_CSV_FIRST_TRAILING_COUNTER SC_COUNTER_handler_instructions

#endif
