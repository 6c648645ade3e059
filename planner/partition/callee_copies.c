#include "planner/partition/callee_copies.h"

#include <stdlib.h>

#include "planner/discover/transfer.h"

enum {
    LIVENESS_MAX_INSTRUCTIONS = 400
};

/* Whether a system call or an unknown target might look at any register. */
static bool is_opaque(const struct sc_reader *reader)
{
    return sc_op_class(reader->insn.op) == SC_CLASS_SYSTEM ||
           reader->transfer.kind == SC_TRANSFER_STOP ||
           sc_transfer_is_indirect(reader->transfer.kind);
}

/* Whether every path from `address` is seen to write the register before anything reads it. */
static bool is_dead_at(const struct sc_program *program, uint32_t address, uint8_t number)
{
    sc_numbers starts = {0};
    struct sc_index_map seen = {0};
    bool is_dead = true;
    SC_PUSH(starts, address);
    while (is_dead && starts.count) {
        struct sc_reader reader = {.program = program, .next = starts.items[--starts.count]};
        size_t known = seen.count;
        if (sc_index_map_add(&seen, reader.next, known) != known)
            continue;
        is_dead = known < LIVENESS_MAX_INSTRUCTIONS && sc_reader_step(&reader) &&
                  reader.insn.rs1 != number && reader.insn.rs2 != number;
        if (!is_dead || reader.insn.rd == number)
            continue;
        is_dead = !is_opaque(&reader);
        if (sc_transfer_is_direct(reader.transfer.kind))
            SC_PUSH(starts, reader.transfer.target);
        if (sc_transfer_falls_through(reader.transfer.kind))
            SC_PUSH(starts, reader.next);
    }
    free(starts.items);
    sc_index_map_free(&seen);
    return is_dead;
}

static struct sc_context *find(const struct sc_contexts *contexts, uint32_t address)
{
    uint32_t index = sc_index_map_get(&contexts->by_address, address);
    return index == SC_NONE ? NULL : &contexts->contexts.items[index];
}

static void study_piece(struct sc_contexts *contexts, const struct sc_program *program,
                        const struct sc_piece *piece, uint32_t *callers)
{
    struct sc_context *own = find(contexts, piece->context);
    struct sc_reader reader = {.program = program, .next = piece->start};
    while (reader.next != piece->end && sc_reader_step(&reader)) {
        if (!own)
            continue;
        own->written |= 1u << reader.insn.rd;
        if (reader.transfer.kind == SC_TRANSFER_RETURN)
            own->returned |= 1u << reader.insn.rs1;
        else if (is_opaque(&reader) || sc_transfer_is_call(reader.transfer.kind))
            own->read = UINT32_MAX;
        else
            own->read |= 1u << reader.insn.rs1 | 1u << reader.insn.rs2;
    }
    struct sc_context *entered = find(contexts, piece->end);
    enum sc_transfer_kind kind = reader.transfer.kind;
    if (entered && (sc_transfer_is_call(kind) || (kind == SC_TRANSFER_JUMP && !piece->context))) {
        entered->link = reader.transfer.link;
        callers[entered - contexts->contexts.items]++;
    }
}

void sc_contexts_study(struct sc_contexts *contexts, const struct sc_program *program,
                       const struct sc_outline *outline)
{
    *contexts = (struct sc_contexts){0};
    for (size_t i = 0; i < outline->pieces.count; i++) {
        uint32_t address = outline->pieces.items[i].context;
        size_t count = contexts->contexts.count;
        if (address && sc_index_map_add(&contexts->by_address, address, count) == count)
            SC_PUSH(contexts->contexts, (struct sc_context){.address = address});
    }
    if (!contexts->contexts.count)
        return;
    uint32_t *callers = sc_alloc(contexts->contexts.count, sizeof *callers);
    for (size_t i = 0; i < outline->pieces.count; i++)
        study_piece(contexts, program, &outline->pieces.items[i], callers);
    for (size_t i = 0; i < contexts->contexts.count; i++) {
        struct sc_context *context = &contexts->contexts.items[i];
        uint32_t link = 1u << context->link;
        /* Overlapping instructions can end at one address, and link different registers. */
        context->keeps_link = callers[i] == 1 && context->link && !(context->written & link);
        context->defers_link = context->keeps_link && context->returned == link &&
                               !(context->read & link) &&
                               is_dead_at(program, context->address, context->link);
    }
    free(callers);
}

void sc_contexts_free(struct sc_contexts *contexts)
{
    free(contexts->contexts.items);
    sc_index_map_free(&contexts->by_address);
}

struct sc_context sc_context_at(const struct sc_contexts *contexts, uint32_t address)
{
    const struct sc_context *context = find(contexts, address);
    return context ? *context : (struct sc_context){0};
}
