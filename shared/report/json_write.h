/* The parts that all JSON reports are written from. */
#ifndef SC_REPORT_JSON_WRITE_H
#define SC_REPORT_JSON_WRITE_H

#include <jansson.h>
#include <stdio.h>

#include "shared/measure/counters.h"
#include "shared/measure/link.h"
#include "shared/report/program_facts.h"

enum {
    SC_REPORT_SCHEMA = 1
};

/* A string that is valid UTF-8, or null for NULL. */
json_t *sc_json_text(const char *text);
/* A number, or null for one that is not finite. */
json_t *sc_json_real(double value);
/* Sets a counter. Seconds have 15 digits; a time that needs more also gets an exact twin whose
 * name ends in `_ns`, so that merging loses nothing. */
void sc_json_set_value(json_t *object, const char *name, sc_sum value, enum sc_unit unit);
/* A new object with the members that every report starts with. */
json_t *sc_json_report(const struct sc_program_facts *program, const struct sc_link *link);

/* Writes a value on one line, and releases it. */
void sc_json_print_line(json_t *value, FILE *out);
/* Writes an object's members with no braces, a line for each member and each object in a list,
 * and releases it. */
void sc_json_print_members(json_t *object, FILE *out);

#endif
