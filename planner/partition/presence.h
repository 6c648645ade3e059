/*
 * Which blocks were in use at the same time. A run is cut into stretches that each touch about a
 * bufferful of code; a block that is in a stretch would be fetched about once for it.
 */
#ifndef SC_PARTITION_PRESENCE_H
#define SC_PARTITION_PRESENCE_H

#include <stdint.h>

enum {
    SC_PRESENCE_WORDS = 32,
    SC_PRESENCE_STRETCHES = 64 * SC_PRESENCE_WORDS
};

/* A bit for each stretch. A run with more stretches is sampled evenly. */
struct sc_presence {
    uint64_t stretches[SC_PRESENCE_WORDS];
};

#endif
