/* A core whose server is a fuzzer's input. The first byte's low bits pick its size and key. */
#ifndef SC_TESTS_FUZZ_BOARD_H
#define SC_TESTS_FUZZ_BOARD_H

#include <stddef.h>

#include "client/core/data/dcache.h"

enum {
    BOARD_MOST_EXTENT_BYTES = 1 << 16
};

struct board {
    struct sc_core core;
    struct sc_config config;
    struct sc_dcache dcache;
    struct sc_data_config data;
    const uint8_t *next, *end;
    uint8_t *memory, *extent;
    uint32_t owed_bytes; /* of the frame that is being sent */
};

/* The input must not be empty. */
void board_open(struct board *board, const uint8_t *data, size_t size, struct sc_data_sizes sizes);
void board_close(struct board *board);

/* Code from a bad server can jump anywhere, so any word that looks like an exit may trap. */
int board_take_an_exit(struct sc_core *core, uint32_t random);

#endif
