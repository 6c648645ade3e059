/*
 * The format of a coded partition, but for the table, which an instruction set brings.
 * docs/protocol.md describes it. Each entry or instruction is the number of a form and then that
 * form's fields. Each of those is a symbol of a fixed prefix code, and perhaps some plain bits.
 */
#ifndef SC_CACHE_CODE_FORMAT_H
#define SC_CACHE_CODE_FORMAT_H

#include <stdbool.h>

#include "shared/cache/format.h"

/*
 * A blueprint has no bit to spare, so a coded body is told by the numbers that no buffer has: 5 to
 * 7 stand for the first three buffers, and with the PACKED bit for the others.
 */
enum {
    SC_CODED_BUFFERS = SC_BLUEPRINT_BUFFER + 1 - SC_BUFFERS
};

static inline bool sc_blueprint_is_coded(uint32_t blueprint)
{
    return (blueprint & SC_BLUEPRINT_BUFFER) >= SC_BUFFERS;
}

/* `plain` lacks the PACKED bit. */
static inline uint32_t sc_blueprint_to_coded(uint32_t plain)
{
    bool is_late = (plain & SC_BLUEPRINT_BUFFER) >= SC_CODED_BUFFERS;
    return plain + SC_BUFFERS + (is_late ? SC_BLUEPRINT_PACKED - SC_CODED_BUFFERS : 0);
}

static inline uint32_t sc_blueprint_from_coded(uint32_t coded)
{
    bool is_late = coded & SC_BLUEPRINT_PACKED;
    return coded - SC_BUFFERS - (is_late ? SC_BLUEPRINT_PACKED - SC_CODED_BUFFERS : 0);
}

/*
 * A symbol below SC_SYMBOL_LITERALS is the field's value. Any other is
 * | base: 3 | negative: 1 | size: 4 |: the base, plus or minus a number of `size` bits, of which
 * all but the highest follow. Minus zero means that the whole field follows.
 */
enum {
    SC_SYMBOL_LITERALS = 64,
    SC_SYMBOL_SIZE = 0x0f,
    SC_SYMBOL_NEGATIVE = 0x10,
    SC_SYMBOL_BASE_SHIFT = 5,

    SC_BASE_ZERO = SC_SYMBOL_LITERALS >> SC_SYMBOL_BASE_SHIFT,
    SC_BASE_GUESS,
    SC_BASE_RECENT, /* and up: the history's values, the latest first */
};

/* Where each history starts in sc_code_model.recent. All but the last hold two values. */
enum sc_history {
    SC_HISTORY_ENTRY_OFFSET = 0,
    SC_HISTORY_ENTRY_DISTANCE = 2,
    SC_HISTORY_COPY = 4,
    SC_HISTORY_EXIT = 6,
    SC_HISTORY_UPPER = 8, /* the two parts of a constant address */
    SC_HISTORY_LOWER = 10,
    SC_HISTORY_IMMEDIATE = 12,
    SC_HISTORY_STACK = 14,
    SC_HISTORY_REGISTER = 16,
    SC_HISTORY_VALUES = 20,
    /* These keep no values. */
    SC_HISTORY_BRANCH = SC_HISTORY_VALUES,
    SC_HISTORY_NONE,
};

/* A field lies in one or two pieces: its value is shifted both ways, and `mask` picks the bits. */
struct sc_field_shape {
    uint32_t mask;
    uint8_t low_shift, high_shift, bits;
    uint8_t history;
};

/* `codes` lists the code of each field, lowest first, and then that for the next form's number. */
struct sc_code_form {
    uint32_t fixed_bits, codes;
};

enum {
    SC_CODE_NUMBER_BITS = 6,
    SC_CODE_NUMBER_MASK = (1 << SC_CODE_NUMBER_BITS) - 1,

    /* This form repeats earlier halfwords: | how far back: 16 | 0: 9 | count - 1: 5 | 0: 2 | */
    SC_FORM_COPY = 0,
    SC_COPY_BACK_SHIFT = 16,
    SC_COPY_COUNT_SHIFT = 2,
    SC_COPY_MOST_HALFWORDS = 32,
    SC_ENTRY_FORMS = 2, /* the last ones */
};

/* What the coder and the decoder both know at a place in a body. It starts afresh for each. */
struct sc_code_model {
    uint32_t recent[SC_HISTORY_VALUES];
    sc_guest_address address; /* of the partition */
    sc_guest_address ahead;   /* of the next entry, to which a call here would return */
    uint32_t ahead_at;        /* where in the body that entry leads */
    uint32_t listed_at;       /* where the one after it is listed */
    uint32_t at, bytes;       /* of the body */
};

#endif
