#include "shared/cache/codec/coder.h"

#include <stddef.h>

#include "shared/cache/arch/isa.h"
#include "shared/cache/codec/code_model.h"

enum {
    WINDOW_HALFWORDS = 512,
    COPY_HANDICAP_BITS = 2, /* a copy teaches the histories nothing */
};

/* A copy with no room tries out what a choice would cost. */
struct coder {
    const struct sc_code_body *body;
    uint32_t list_bytes;
    struct sc_code_model model;
    uint32_t form_code;
    uint8_t *coded;
    uint32_t room, bits;
    struct sc_code_size size;
};

/* One way to write a value: a symbol's code, and then plain bits. */
struct spelling {
    uint32_t symbol, code, code_bits;
    uint32_t plain, plain_bits;
};

static void put_bit(struct coder *coder, uint32_t bit)
{
    uint32_t at = coder->bits / 8, shift = coder->bits++ % 8;
    if (at < coder->room)
        coder->coded[at] = (uint8_t)((shift ? coder->coded[at] : 0) | bit << shift);
}

/* Fills in the plain bits, or returns false if the symbol cannot stand for the value. */
static bool spell(const struct coder *coder, const struct sc_field_shape *shape, uint32_t value,
                  struct spelling *spelling)
{
    uint32_t symbol = spelling->symbol;
    if (symbol < SC_SYMBOL_LITERALS)
        return symbol == value;
    uint32_t size = symbol & SC_SYMBOL_SIZE;
    bool is_negative = symbol & SC_SYMBOL_NEGATIVE;
    uint32_t base = sc_code_model_base(&coder->model, shape, symbol);
    spelling->plain = sc_low_bits(is_negative ? base - value : value - base, shape->bits);
    if (size) {
        spelling->plain_bits = size - 1;
        return spelling->plain >> spelling->plain_bits == 1;
    }
    if (!is_negative)
        return spelling->plain == 0;
    spelling->plain_bits = shape->bits;
    return true;
}

static const struct sc_field_shape *shape_of(uint32_t code)
{
    return &sc_code_shapes[sc_code_bytes[sc_code_starts[code]]];
}

/* Every code has a symbol for any value. */
static struct spelling shortest_spelling(const struct coder *coder, uint32_t code, uint32_t value)
{
    const struct sc_field_shape *shape = shape_of(code);
    const uint8_t *at = sc_code_bytes + sc_code_starts[code] + 1;
    struct spelling best = {.code_bits = UINT8_MAX};
    for (uint32_t bits = 1, next = 0; next >> bits == 0 && bits < best.code_bits + best.plain_bits;
         bits++, next *= 2) {
        for (uint32_t count = *at++; count; count--) {
            struct spelling tried = {.symbol = *at++, .code = next++, .code_bits = bits};
            if (spell(coder, shape, value, &tried) &&
                bits + tried.plain_bits < best.code_bits + best.plain_bits)
                best = tried;
        }
    }
    return best;
}

static void put_value(struct coder *coder, uint32_t code, uint32_t value)
{
    struct spelling spelling = shortest_spelling(coder, code, value);
    for (uint32_t i = spelling.code_bits; i--;)
        put_bit(coder, spelling.code >> i & 1);
    for (uint32_t i = 0; i < spelling.plain_bits; i++)
        put_bit(coder, spelling.plain >> i & 1);
    coder->size.fields++;
    coder->size.symbol_bits += spelling.code_bits;
    if (spelling.symbol >= SC_SYMBOL_LITERALS) {
        coder->size.bases++;
        coder->size.differences += (spelling.symbol & (SC_SYMBOL_NEGATIVE | SC_SYMBOL_SIZE)) != 0;
    }
    sc_code_model_remember(&coder->model, shape_of(code), value);
}

static bool is_field(uint32_t codes)
{
    return (codes & SC_CODE_NUMBER_MASK) >= SC_CODE_FORM_CODES;
}

static void put_form(struct coder *coder, uint32_t form, uint32_t word, uint32_t bytes)
{
    put_value(coder, coder->form_code, form);
    uint32_t codes = sc_code_forms[form].codes;
    for (; is_field(codes); codes >>= SC_CODE_NUMBER_BITS) {
        const struct sc_field_shape *shape = shape_of(codes & SC_CODE_NUMBER_MASK);
        uint32_t field = word & shape->mask;
        put_value(coder, codes & SC_CODE_NUMBER_MASK,
                  sc_low_bits(field >> shape->low_shift | field >> shape->high_shift, shape->bits));
    }
    coder->form_code = codes;
    coder->size.forms++;
    sc_code_model_advance(&coder->model, coder->body->bytes, bytes);
}

static bool fits(const struct sc_code_form *form, uint32_t word)
{
    if (form->fixed_bits & ~word)
        return false;
    for (uint32_t codes = form->codes; is_field(codes); codes >>= SC_CODE_NUMBER_BITS)
        word &= ~shape_of(codes & SC_CODE_NUMBER_MASK)->mask;
    return word == form->fixed_bits;
}

/* Of the entry or instruction there. */
static uint32_t bytes_at(const struct coder *coder, uint32_t at)
{
    uint32_t bytes = at < coder->list_bytes
                         ? SC_ENTRY_BYTES
                         : sc_isa_instruction_bytes(sc_load16(coder->body->bytes + at));
    return bytes <= coder->body->count - at ? bytes : 2;
}

/* The forms of each length end in one that fits anything. */
static void put_plainly(struct coder *coder)
{
    uint32_t at = coder->model.at, bytes = bytes_at(coder, at);
    const uint8_t *from = coder->body->bytes + at;
    uint32_t word = bytes == 2 ? sc_load16(from) : sc_load32(from);
    uint32_t form = bytes == 2               ? SC_FORM_COPY + 1
                    : at < coder->list_bytes ? SC_CODE_FORMS - SC_ENTRY_FORMS
                                             : SC_CODE_FIRST_LONG_FORM;
    while (!fits(&sc_code_forms[form], word))
        form++;
    put_form(coder, form, word, bytes);
}

/* Both in halfwords. */
struct copy {
    uint32_t back, count;
};

static void put_copy(struct coder *coder, struct copy copy)
{
    put_form(coder, SC_FORM_COPY,
             copy.back << SC_COPY_BACK_SHIFT | (copy.count - 1) << SC_COPY_COUNT_SHIFT,
             2 * copy.count);
    coder->size.copied_halfwords += copy.count;
}

/* As many whole instructions as are the same so far back. */
static struct copy copy_from(const struct coder *coder, uint32_t back)
{
    const uint8_t *body = coder->body->bytes;
    uint32_t start = coder->model.at, same = start, end = start;
    while (back && same < coder->body->count && same - start < 2 * SC_COPY_MOST_HALFWORDS &&
           sc_load16(body + same) == sc_load16(body + same - 2 * back))
        same += 2;
    while (end < same && end + bytes_at(coder, end) <= same)
        end += bytes_at(coder, end);
    return (struct copy){back, (end - start) / 2};
}

static struct copy longest_copy(const struct coder *coder)
{
    const uint8_t *here = coder->body->bytes + coder->model.at;
    struct copy longest = {0, 0};
    for (uint32_t back = 1; back <= coder->model.at / 2 && back <= WINDOW_HALFWORDS &&
                            longest.count < SC_COPY_MOST_HALFWORDS;
         back++) {
        if (sc_load16(here) != sc_load16(here - 2 * back))
            continue;
        struct copy copy = copy_from(coder, back);
        if (copy.count > longest.count)
            longest = copy;
    }
    return longest;
}

static int32_t bits_saved(const struct coder *coder, struct copy copy)
{
    if (!copy.count)
        return 0;
    struct coder copying = *coder;
    copying.room = 0;
    struct coder plain = copying;
    put_copy(&copying, copy);
    while (plain.model.at < copying.model.at)
        put_plainly(&plain);
    return (int32_t)(plain.bits - copying.bits);
}

static void put_next(struct coder *coder)
{
    /* Unrolled code repeats at the same distance, which costs little to say again. */
    uint32_t last_back = coder->model.recent[SC_HISTORY_COPY];
    struct copy copies[] = {copy_from(coder, last_back <= coder->model.at / 2 ? last_back : 0),
                            longest_copy(coder)};
    const struct copy *best = NULL;
    int32_t most = COPY_HANDICAP_BITS;
    for (size_t i = 0; i < sizeof copies / sizeof *copies; i++) {
        int32_t saved = bits_saved(coder, copies[i]);
        if (saved > most) {
            most = saved;
            best = &copies[i];
        }
    }
    if (best)
        put_copy(coder, *best);
    else
        put_plainly(coder);
}

static uint32_t list_bytes(const struct sc_code_body *body)
{
    uint32_t bytes = 0;
    for (bool another = body->is_listed; another && bytes < body->count; bytes += SC_ENTRY_BYTES)
        another = body->bytes[bytes] & SC_ENTRY_ANOTHER;
    return bytes;
}

struct sc_code_size sc_code_body(const struct sc_code_body *body, uint8_t *coded, uint32_t room)
{
    struct coder coder = {.body = body, .list_bytes = list_bytes(body), .room = room};
    coder.coded = coded;
    coder.form_code =
        sc_code_model_start(&coder.model, body->address, body->count, body->is_listed);
    while (coder.model.at < body->count)
        put_next(&coder);
    coder.size.bytes = (coder.bits + 7) / 8;
    return coder.size;
}
