/*
 * Lines for stdout or stderr, without ever waiting for the reader. Other processes may share the
 * descriptor, so it stays blocking, and a thread of its own does the waiting.
 */
#ifndef SC_SERVER_OUTLET_H
#define SC_SERVER_OUTLET_H

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

enum {
    SC_OUTLET_QUEUE_BYTES = 64 << 10
};

/* Its thread may be stuck in a write for good, so it must last as long as the process. */
struct sc_outlet {
    int descriptor;  /* -1 if it was closed from the start */
    bool is_file;    /* which has no reader to wait for */
    bool has_thread; /* only while there is something to write */
    pthread_mutex_t lock;
    pthread_cond_t drained;
    char queue[SC_OUTLET_QUEUE_BYTES];
    size_t queued_bytes;
    uint64_t dropped_lines, reported_lines;
};

void sc_outlet_init(struct sc_outlet *outlet, int descriptor);

/* Drops the line if the reader is behind. Once it catches up, it is told how many were dropped. */
void sc_outlet_offer(struct sc_outlet *outlet, const char *line);

/* For the few lines that are worth having late: they wait in the queue, if that has room. */
void sc_outlet_keep(struct sc_outlet *outlet, const char *line);

/* A stream whose lines go to sc_outlet_keep(), or NULL. The caller closes it. */
FILE *sc_outlet_open_stream(struct sc_outlet *outlet);

uint64_t sc_outlet_dropped_lines(struct sc_outlet *outlet);

/* Waits until all is written, but no longer than a quarter of a second. */
void sc_outlet_drain(struct sc_outlet *outlet);

#endif
