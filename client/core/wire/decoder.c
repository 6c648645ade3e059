#include "client/core/wire/decoder.h"

#if SC_CORE_DECODER

#include "shared/cache/codec/code_model.h"

/* Instructions, for the pace. */
enum {
    DECODED_BYTE_WORK = 250
};

/* Bits come lowest first. Each field takes one at least, so the link never waits for long. */
struct coded_bits {
    struct sc_stream *stream;
    uint32_t bits, count;
};

/* A byte from the backlog is no pause, and decoding it is slow work. */
SC_OUT_OF_LINE static uint32_t next_coded_byte(struct sc_stream *stream)
{
    if (SC_CORE_TABLES && stream->backlog.written)
        sc_stream_pace(stream, DECODED_BYTE_WORK);
    return sc_stream_byte(stream);
}

SC_INLINE uint32_t read_plain_bits(struct coded_bits *reader, uint32_t count)
{
    for (; reader->count < count; reader->count += 8)
        reader->bits |= next_coded_byte(reader->stream) << reader->count;
    uint32_t value = sc_low_bits(reader->bits, count);
    reader->bits >>= count;
    reader->count -= count;
    return value;
}

/* Every code is complete, so any bits lead to a symbol. */
SC_INLINE uint32_t read_symbol(struct coded_bits *reader, const uint8_t *lengths)
{
    for (uint32_t rank = 0;;) {
        SC_COUNT_STEPS(DECODED_BIT, 1);
        if (!reader->count) {
            reader->bits = next_coded_byte(reader->stream);
            reader->count = 8;
        }
        rank = 2 * rank + (reader->bits & 1);
        reader->bits >>= 1;
        reader->count--;
        uint32_t count = *lengths++;
        if (rank < count)
            return lengths[rank];
        rank -= count;
        lengths += count;
    }
}

SC_INLINE uint32_t read_value(struct coded_bits *reader, const struct sc_code_model *model,
                              const struct sc_field_shape *shape, uint32_t symbol)
{
    if (symbol < SC_SYMBOL_LITERALS)
        return symbol;
    SC_COUNT_STEPS(DECODED_BASE, 1);
    uint32_t value = sc_code_model_base(model, shape, symbol);
    if (symbol & (SC_SYMBOL_NEGATIVE | SC_SYMBOL_SIZE)) {
        SC_COUNT_STEPS(DECODED_DIFFERENCE, 1);
        uint32_t size = symbol & SC_SYMBOL_SIZE;
        uint32_t difference = read_plain_bits(reader, size ? size - 1 : shape->bits);
        difference |= 1u << size >> 1;
        value += symbol & SC_SYMBOL_NEGATIVE ? -difference : difference;
    }
    return sc_low_bits(value, shape->bits);
}

/* Returns the bytes that a form has made, or 0 if they do not fit the body. */
SC_INLINE uint32_t write_form(const struct sc_code_model *model, uint8_t *body, uint32_t form,
                              uint32_t word)
{
    uint8_t *at = body + model->at;
    uint32_t room = model->bytes - model->at;
    if (form != SC_FORM_COPY) {
        sc_store16(at, word);
        if (form < SC_CODE_FIRST_LONG_FORM)
            return 2;
        if (room < 4)
            return 0;
        sc_store16(at + 2, word >> 16);
        return 4;
    }
    uint32_t back = 2 * (word >> SC_COPY_BACK_SHIFT);
    uint32_t bytes = 2 * ((word >> SC_COPY_COUNT_SHIFT) % SC_COPY_MOST_HALFWORDS + 1);
    if (back - 1 >= model->at || bytes > room)
        return 0;
    SC_COUNT_STEPS(DECODED_COPY_HALFWORD, bytes / 2);
    for (const uint8_t *end = at + bytes; at != end; at += 2)
        sc_store16(at, sc_load16(at - back));
    return bytes;
}

/* Out of line, so that its frame does not lie under that of an eviction. */
__attribute__((noinline)) void sc_decoder_read(struct sc_stream *stream, uint8_t *body,
                                               uint32_t bytes, sc_guest_address address,
                                               bool is_listed)
{
    struct coded_bits reader = {stream, 0, 0};
    struct sc_code_model model;
    uint32_t codes = sc_code_model_start(&model, address, bytes, is_listed);
    SC_COUNT_STEPS(DECODED_BODY, 1);
    while (model.at < bytes) {
        SC_COUNT_STEPS(DECODED_FORM, 1);
        uint32_t form = SC_CODE_FORMS, word = 0;
        /* The first round reads the form's number, and each other one of its fields. */
        do {
            SC_COUNT_STEPS(DECODED_FIELD, 1);
            const uint8_t *code = sc_code_bytes + sc_code_starts[codes & SC_CODE_NUMBER_MASK];
            const struct sc_field_shape *shape = &sc_code_shapes[code[0]];
            uint32_t value = read_value(&reader, &model, shape, read_symbol(&reader, code + 1));
            if (form == SC_CODE_FORMS) {
                form = value;
                word = sc_code_forms[form].fixed_bits;
                codes = sc_code_forms[form].codes;
            } else {
                word |= (value << shape->low_shift | value << shape->high_shift) & shape->mask;
                sc_code_model_remember(&model, shape, value);
                codes >>= SC_CODE_NUMBER_BITS;
            }
        } while ((codes & SC_CODE_NUMBER_MASK) >= SC_CODE_FORM_CODES);
        uint32_t made = write_form(&model, body, form, word);
        if (!made || stream->error) {
            sc_stream_fail(stream, SC_ERR_PROTOCOL);
            return;
        }
        sc_code_model_advance(&model, body, made);
    }
}

_Static_assert((int)SC_CODE_FORMS == (int)SC_SYMBOL_LITERALS,
               "every number of a form must name one");

#endif
