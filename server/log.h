/* Lines on stderr, at a rate that no client can raise. */
#ifndef SC_SERVER_LOG_H
#define SC_SERVER_LOG_H

#include "server/outlet.h"

enum {
    SC_LOG_BURST_LINES = 20,
    SC_LOG_MS_PER_LINE = 1000
};

/* Set the first two fields, and zero the rest. */
struct sc_log {
    struct sc_outlet *out; /* NULL: say nothing */
    bool keeps_lines;      /* they wait for a reader that is behind */
    uint64_t paid_at_ms;   /* when the lines so far will have been earned at the steady rate */
    uint64_t left_out;
};

/* Writes a line about something that happens a bounded number of times. */
void sc_log(struct sc_log *log, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Whether a line about a client may be written now. If not, it is counted as left out. */
bool sc_log_admits(struct sc_log *log, uint64_t now_ms);

/* Says how many lines were left out, if any. */
void sc_log_flush(struct sc_log *log);

#endif
