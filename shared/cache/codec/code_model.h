/* The steps that the coder of partitions and the decoder must take alike. */
#ifndef SC_CACHE_CODEC_CODE_MODEL_H
#define SC_CACHE_CODEC_CODE_MODEL_H

#include "shared/cache/arch/code_table.h"

/* Returns the code for the first form. */
SC_INLINE uint32_t sc_code_model_start(struct sc_code_model *model, sc_guest_address address,
                                       uint32_t bytes, bool is_listed)
{
    /* A board may have no memset() for the compiler to call. */
    for (volatile uint32_t *at = model->recent; at != model->recent + SC_HISTORY_VALUES; at++)
        *at = 0;
    model->address = model->ahead = address;
    model->ahead_at = is_listed ? 0 : UINT32_MAX;
    model->listed_at = model->at = 0;
    model->bytes = bytes;
    return is_listed ? SC_CODE_LISTED_START : SC_CODE_START;
}

/* Moves on by `bytes`, which `body` must hold by now, and by one entry at most. */
SC_INLINE void sc_code_model_advance(struct sc_code_model *model, const uint8_t *body,
                                     uint32_t bytes)
{
    model->at += bytes;
    if (model->at < model->ahead_at || model->listed_at + SC_ENTRY_BYTES > model->at)
        return;
    uint32_t entry = sc_load32(body + model->listed_at);
    model->listed_at += SC_ENTRY_BYTES;
    model->ahead = model->address + sc_entry_distance(entry);
    model->ahead_at =
        entry & SC_ENTRY_ANOTHER ? sc_entry_offset(entry) - SC_HEADER_BYTES : UINT32_MAX;
}

/* For a symbol that is no literal. The table has none that names a value which is not kept. */
SC_INLINE uint32_t sc_code_model_base(const struct sc_code_model *model,
                                      const struct sc_field_shape *shape, uint32_t symbol)
{
    uint32_t base = symbol >> SC_SYMBOL_BASE_SHIFT;
    if (base >= SC_BASE_RECENT)
        return model->recent[shape->history + base - SC_BASE_RECENT];
    return base == SC_BASE_GUESS ? sc_isa_code_guess(model, shape->history) : 0;
}

/* Moves a field's value to the front of its history. */
SC_INLINE void sc_code_model_remember(struct sc_code_model *model,
                                      const struct sc_field_shape *shape, uint32_t value)
{
    if (shape->history >= SC_HISTORY_VALUES)
        return;
    uint32_t *recent = model->recent + shape->history;
    value = sc_isa_code_remembered(shape, value);
    uint32_t first = recent[0], second = recent[1];
    if (first == value)
        return;
    recent[0] = value;
    recent[1] = first;
    if (shape->history != SC_HISTORY_REGISTER || second == value)
        return;
    if (recent[2] != value)
        recent[3] = recent[2];
    recent[2] = second;
}

SC_INLINE uint32_t sc_low_bits(uint32_t value, uint32_t count)
{
    return value & ~(UINT32_MAX << count);
}

#endif
