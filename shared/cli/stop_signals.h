/* SIGINT and SIGTERM while results are being written. The first waits until they are whole. A
 * second removes the unfinished file and ends the program. For one thread at a time. */
#ifndef SC_CLI_STOP_SIGNALS_H
#define SC_CLI_STOP_SIGNALS_H

#include <stdint.h>

enum {
    /* Wrappers such as timeout signal both the process and its group. */
    SC_SAME_SIGNAL_MS = 500
};

/* Starts to hold the signals back. Calls nest. */
void sc_stop_signals_defer(void);
/* The last call restores the handlers, and raises a signal that was held back. */
void sc_stop_signals_resume(void);

/* Counts a signal that the program took by itself, `ago_ms` before now, as the first. */
void sc_stop_signals_count(int number, uint64_t ago_ms);
/* The signal that is held back, or 0. */
int sc_stop_signals_pending(void);

/* Names the file to remove if the program ends now; NULL for none. The text is not copied. */
void sc_stop_signals_set_unfinished(const char *path);

#endif
