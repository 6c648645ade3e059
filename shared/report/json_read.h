/* Reading members of a JSON report that may be damaged. A reader keeps its first error and goes
 * on giving harmless values, so that callers check once, at the end. */
#ifndef SC_REPORT_JSON_READ_H
#define SC_REPORT_JSON_READ_H

#include <jansson.h>
#include <stdbool.h>

#include "shared/measure/counters.h"
#include "shared/measure/link.h"
#include "shared/report/program_facts.h"

struct sc_json_reader {
    struct sc_failure *failure;
    int status; /* 0, or -1 after an error */
};

/* Notes that the member `name` is not `expected`. */
void sc_json_refuse(struct sc_json_reader *reader, const char *name, const char *expected);
/* A list, or NULL if it is absent. Every item has the given type. */
const json_t *sc_json_read_list(struct sc_json_reader *reader, const json_t *object,
                                const char *name, json_type item_type);
/* A whole number from 0 to `most` that must be there. */
uint64_t sc_json_read_whole(struct sc_json_reader *reader, const json_t *object, const char *name,
                            uint64_t most);
/* What sc_json_set_value wrote; 0 if it is absent. */
uint64_t sc_json_read_value(struct sc_json_reader *reader, const json_t *object, const char *name,
                            enum sc_unit unit);
/* A number; NAN if it is absent or null. */
double sc_json_read_real(struct sc_json_reader *reader, const json_t *object, const char *name);
/* A copy of a string, which the caller frees; NULL if it is absent or null. */
char *sc_json_read_text(struct sc_json_reader *reader, const json_t *object, const char *name);
/* A string that must be there and fit. */
void sc_json_read_word(struct sc_json_reader *reader, const json_t *object, const char *name,
                       char *word, size_t size);
/* Every counter. Only `misses` must be there, so that reports with fewer counters can be read. */
void sc_json_read_counters(struct sc_json_reader *reader, const json_t *object,
                           struct sc_counters *counters);
/* What sc_json_report wrote. */
void sc_json_read_report(struct sc_json_reader *reader, const json_t *object,
                         struct sc_program_facts *program, struct sc_link *link);

#endif
