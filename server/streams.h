/* The server's stdout and stderr, neither of which can hold it up. */
#ifndef SC_SERVER_STREAMS_H
#define SC_SERVER_STREAMS_H

#include "server/outlet.h"

struct sc_streams {
    struct sc_outlet out, errors;
};

/*
 * Call it once. Options and training print their warnings to `stderr`, so that too leads to the
 * outlet for now, unless it is a terminal. exit() drains both outlets.
 */
struct sc_streams *sc_streams_open(void);

/* Gives `stderr` back, so that a crash can still say why. */
void sc_streams_end_start_up(void);

/* For a way out other than exit(). */
void sc_streams_drain(void);

#endif
