/* Rows of a timeline in a temporary file, so that a long run needs little memory. The file is in
 * TMPDIR or /tmp, and has no name: it goes when it is closed or the program ends. */
#ifndef SC_REPORT_TIMELINE_FILE_H
#define SC_REPORT_TIMELINE_FILE_H

#include <stdbool.h>
#include <stdio.h>

#include "shared/measure/counters.h"

/* Time and sleep pass evenly, so a stretch of either is booked at its two ends only. */
enum sc_lasting {
    SC_LASTING_RUN,
    SC_LASTING_SLEEP,
    SC_LASTING_OUTAGE,
    SC_LASTING_COUNT
};

/* What happened in one interval. Rows with the same index add up. */
struct sc_timeline_row {
    uint64_t index;
    struct sc_totals sums;
    int64_t joined[SC_LASTING_COUNT]; /* change in the devices that fill each later interval */
};

/* Its rows are in order of index. */
struct sc_timeline_file {
    FILE *stream;
    uint64_t row_count, last_index; /* of the rows that are safely written */
    uint64_t written_count, written_index;
    bool has_failed; /* it takes no more rows, and keeps those that were safe */
};

/* Reads one file from its start. A file has one reader at a time. */
struct sc_timeline_cursor {
    FILE *stream;
    uint64_t rows_left;
    bool has_row;
    struct sc_timeline_row row;
};

/* Returns false if no file can be made. */
bool sc_timeline_file_open(struct sc_timeline_file *file);
/* Adds a row whose index is no lower than the last one's. */
void sc_timeline_file_append(struct sc_timeline_file *file, const struct sc_timeline_row *row);
/* Makes the appended rows safe. If that fails, as on a full disk, none of them counts. */
bool sc_timeline_file_commit(struct sc_timeline_file *file);
void sc_timeline_file_close(struct sc_timeline_file *file);

/* A cursor at the first row. */
struct sc_timeline_cursor sc_timeline_file_read(const struct sc_timeline_file *file);
/* Moves to the next row. If the disk has lost it, the program ends with status 125. */
void sc_timeline_cursor_advance(struct sc_timeline_cursor *cursor);

#endif
