#include "planner/partition/callee_copies.h"

#include <stdlib.h>

enum {
    LIVENESS_MAX_INSTRUCTIONS = 400
};

/* Whether a system call or an unknown target might look at any register. */
static bool is_opaque(const struct sc_reader *reader)
{
    return reader->instruction.role == SC_ROLE_SYSTEM ||
           reader->instruction.transfer.kind == SC_TRANSFER_STOP ||
           sc_transfer_is_indirect(reader->instruction.transfer.kind);
}

/* Whether every path from `address` is seen to write the register before anything reads it. */
static bool is_dead_at(const struct sc_translator *translator, sc_guest_address address,
                       uint8_t number)
{
    sc_numbers starts = {0};
    struct sc_index_map seen = {0};
    bool is_dead = true;
    SC_PUSH(starts, address);
    while (is_dead && starts.count) {
        struct sc_reader reader = sc_translator_reader(translator, starts.items[--starts.count]);
        size_t known = seen.count;
        if (sc_index_map_add(&seen, reader.next, known) != known)
            continue;
        is_dead = known < LIVENESS_MAX_INSTRUCTIONS && sc_reader_step(&reader) &&
                  !(reader.instruction.reads >> number & 1);
        if (!is_dead || reader.instruction.writes >> number & 1)
            continue;
        is_dead = !is_opaque(&reader);
        if (sc_transfer_is_direct(reader.instruction.transfer.kind))
            SC_PUSH(starts, reader.instruction.transfer.target);
        if (sc_transfer_falls_through(reader.instruction.transfer.kind))
            SC_PUSH(starts, reader.next);
    }
    free(starts.items);
    sc_index_map_free(&seen);
    return is_dead;
}

static struct sc_copy_group *find(const struct sc_callee_copies *copies, sc_guest_address address)
{
    uint32_t index = sc_index_map_get(&copies->by_address, address);
    return index == SC_NONE ? NULL : &copies->groups.items[index];
}

static void study_piece(struct sc_callee_copies *copies, const struct sc_translator *translator,
                        const struct sc_piece *piece, uint32_t *callers)
{
    struct sc_copy_group *own = find(copies, piece->copied_for);
    struct sc_reader reader = sc_translator_reader(translator, piece->start);
    while (reader.next != piece->end && sc_reader_step(&reader)) {
        if (!own)
            continue;
        own->written |= reader.instruction.writes;
        if (reader.instruction.transfer.kind == SC_TRANSFER_RETURN)
            own->returned |= 1u << reader.instruction.transfer.link;
        else if (is_opaque(&reader) || sc_transfer_is_call(reader.instruction.transfer.kind))
            own->read = UINT32_MAX;
        else
            own->read |= reader.instruction.reads;
    }
    struct sc_copy_group *entered = find(copies, piece->end);
    enum sc_transfer_kind kind = reader.instruction.transfer.kind;
    if (entered &&
        (sc_transfer_is_call(kind) || (kind == SC_TRANSFER_JUMP && !piece->copied_for))) {
        entered->link = reader.instruction.transfer.link;
        callers[entered - copies->groups.items]++;
    }
}

void sc_callee_copies_study(struct sc_callee_copies *copies, const struct sc_translator *translator,
                            const struct sc_outline *outline)
{
    *copies = (struct sc_callee_copies){0};
    for (size_t i = 0; i < outline->pieces.count; i++) {
        sc_guest_address address = outline->pieces.items[i].copied_for;
        size_t count = copies->groups.count;
        if (address && sc_index_map_add(&copies->by_address, address, count) == count)
            SC_PUSH(copies->groups, (struct sc_copy_group){.address = address});
    }
    if (!copies->groups.count)
        return;
    uint32_t *callers = sc_alloc(copies->groups.count, sizeof *callers);
    for (size_t i = 0; i < outline->pieces.count; i++)
        study_piece(copies, translator, &outline->pieces.items[i], callers);
    for (size_t i = 0; i < copies->groups.count; i++) {
        struct sc_copy_group *group = &copies->groups.items[i];
        uint32_t link = 1u << group->link;
        /* Overlapping instructions can end at one address, and link different registers. */
        group->keeps_link = callers[i] == 1 && group->link && !(group->written & link);
        /* A handler may look at any register. */
        group->defers_link = group->keeps_link && !translator->routes.has_handlers &&
                             group->returned == link && !(group->read & link) &&
                             is_dead_at(translator, group->address, group->link);
    }
    free(callers);
}

void sc_callee_copies_free(struct sc_callee_copies *copies)
{
    free(copies->groups.items);
    sc_index_map_free(&copies->by_address);
}

struct sc_copy_group sc_copy_group_at(const struct sc_callee_copies *copies,
                                      sc_guest_address address)
{
    const struct sc_copy_group *group = find(copies, address);
    return group ? *group : (struct sc_copy_group){0};
}
