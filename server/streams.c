#include "server/streams.h"

#include <stdlib.h>
#include <unistd.h>

static struct sc_streams streams;
static FILE *own_stderr; /* while `stderr` is another stream */

struct sc_streams *sc_streams_open(void)
{
    sc_outlet_init(&streams.out, STDOUT_FILENO);
    sc_outlet_init(&streams.errors, STDERR_FILENO);
    atexit(sc_streams_drain);
    FILE *stream = isatty(STDERR_FILENO) ? NULL : sc_outlet_open_stream(&streams.errors);
    if (stream) {
        own_stderr = stderr;
        stderr = stream;
    }
    return &streams;
}

void sc_streams_end_start_up(void)
{
    if (!own_stderr)
        return;
    FILE *stream = stderr;
    stderr = own_stderr;
    own_stderr = NULL;
    fclose(stream);
}

void sc_streams_drain(void)
{
    sc_streams_end_start_up();
    sc_outlet_drain(&streams.out);
    sc_outlet_drain(&streams.errors);
}
