/* An RV32 guest made of a few instruction words, in one segment that starts at its entry. */
#ifndef SC_TESTS_DISCOVER_WORD_GUEST_H
#define SC_TESTS_DISCOVER_WORD_GUEST_H

#include "planner/discover/code_map.h"
#include "planner/partition/partition.h"
#include "tests/unit/rv32/assemble.h"
#include "tests/unit/unit.h"

enum {
    BASE = 0x10000,
    MOST_WORDS = 256
};

/* The address of a word. */
#define AT(index) (BASE + 4 * (uint32_t)(index))

/* Two arguments: an array of words, and their number. */
#define WORDS(...) (const uint32_t[]){__VA_ARGS__}, sizeof(uint32_t[]){__VA_ARGS__} / 4

#define RET IMMEDIATE(JALR, ZERO, RA, 0)
#define HALT JAL(ZERO, 0)
#define WORK IMMEDIATE(XORI, A0, A1, 1) /* it has no compressed form */

/* It must not move. */
struct word_guest {
    struct sc_program program;
    struct sc_segment segment;
    uint8_t bytes[4 * MOST_WORDS];
    struct sc_translator translator;
    struct sc_code_map map;
};

void guest_load(struct word_guest *guest, const uint32_t *words, size_t count);

/* Fills in `map`, which the caller frees. `seed` is 0, or an address that training jumped to. */
void guest_discover(struct word_guest *guest, uint32_t seed);

/* The block that must start at a word. */
const struct sc_block *guest_block(const struct word_guest *guest, uint32_t word);

/* A partition of these pieces, or NULL. */
struct sc_partition *guest_translate(const struct word_guest *guest, struct sc_piece *pieces,
                                     size_t count);

#endif
