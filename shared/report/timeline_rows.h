/* The rows of a timeline: the latest in memory, and the rest in a few temporary files. If those
 * cannot be written, the rows stay in memory. */
#ifndef SC_REPORT_TIMELINE_ROWS_H
#define SC_REPORT_TIMELINE_ROWS_H

#include "shared/base/alloc.h"
#include "shared/report/timeline_file.h"

/* All zeros is empty. */
struct sc_timeline_rows {
    struct sc_timeline_row **slots; /* a hash table of the intervals in which something happened */
    size_t slot_count, count;
    size_t most_in_memory; /* 0: the default */
    SC_ARRAY(struct sc_timeline_file) files;
};

typedef void sc_timeline_row_visitor(void *context, const struct sc_timeline_row *row);

/* A row to add to, which is good until the next call. */
struct sc_timeline_row *sc_timeline_rows_at(struct sc_timeline_rows *rows, uint64_t index);
/* Adds all the rows of `other`. */
void sc_timeline_rows_merge(struct sc_timeline_rows *rows, const struct sc_timeline_rows *other);
/* Visits the sum of each interval that has a row, in order. */
void sc_timeline_rows_visit(const struct sc_timeline_rows *rows, sc_timeline_row_visitor *visit,
                            void *context);
void sc_timeline_rows_free(struct sc_timeline_rows *rows);

#endif
