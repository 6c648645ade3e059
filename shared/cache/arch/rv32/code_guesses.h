/* What the fields of translated RV32 code are likely to hold. This is part of the protocol. */
#ifndef SC_CACHE_ARCH_RV32_CODE_GUESSES_H
#define SC_CACHE_ARCH_RV32_CODE_GUESSES_H

#include "shared/cache/code_format.h"

enum {
    SC_RV32_LOWER_BITS = 12,
    SC_RV32_LOWER_SIGN = 1 << (SC_RV32_LOWER_BITS - 1),
    SC_RV32_SHORT_REGISTER_BITS = 3,
    SC_RV32_FIRST_SHORT_REGISTER = 8,
};

SC_INLINE uint32_t sc_isa_code_guess(const struct sc_code_model *model, uint32_t history)
{
    const uint32_t *recent = model->recent;
    /* A call loads the address of the entry that follows it. */
    if (history == SC_HISTORY_UPPER)
        return (model->ahead + SC_RV32_LOWER_SIGN) >> SC_RV32_LOWER_BITS;
    if (history == SC_HISTORY_LOWER)
        return model->ahead;
    /* The test of a likely target is followed by an exit to it. */
    if (history == SC_HISTORY_EXIT) {
        uint32_t lower = (recent[SC_HISTORY_LOWER] ^ SC_RV32_LOWER_SIGN) - SC_RV32_LOWER_SIGN;
        return ((recent[SC_HISTORY_UPPER] << SC_RV32_LOWER_BITS) + lower - model->address) / 2;
    }
    /* Entries lie about as far apart in the guest as here. */
    if (history == SC_HISTORY_ENTRY_DISTANCE)
        return recent[SC_HISTORY_ENTRY_DISTANCE] + recent[SC_HISTORY_ENTRY_OFFSET] -
               recent[SC_HISTORY_ENTRY_OFFSET + 1];
    /* The exits that branches lead to are at the end. */
    return (model->bytes - model->at) / 2;
}

/* Compressed instructions name x8 to x15 by three bits. */
SC_INLINE uint32_t sc_isa_code_remembered(const struct sc_field_shape *shape, uint32_t value)
{
    return shape->bits == SC_RV32_SHORT_REGISTER_BITS ? value + SC_RV32_FIRST_SHORT_REGISTER
                                                      : value;
}

#endif
