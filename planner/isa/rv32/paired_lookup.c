#include "planner/isa/rv32/paired_lookup.h"

#include <stdlib.h>

#include "planner/isa/rv32/assembler.h"
#include "planner/isa/rv32/data_routines.h"
#include "shared/cache/arch/rv32/exits.h"
#include "shared/cache/format.h"

enum {
    FEWEST_SLOTS_FOR_JUMPS = 16,
    FEWEST_SLOTS_FOR_PAIRS = 128,
    SPILL_BYTES = 8,
    /* Two registers that compress well. Both are saved first. */
    SLOT = 8,
    KEY = 9,
};

struct routine {
    struct sc_assembler assembler;
    int32_t table; /* its offset; the two spill words lie just below */
    int32_t base;  /* the offset that tp points at */
    uint32_t slots;
};

/* The assembler's count so far is exact, as every branch here is near. */
static void point_here(struct routine *routine, uint8_t rd)
{
    routine->base = (int32_t)routine->assembler.bytes;
    sc_emit_immediate(&routine->assembler, SC_OP_AUIPC, rd, 0, 0);
}

static int32_t spill_offset(const struct routine *routine, uint8_t saved)
{
    return routine->table - routine->base - (saved == SLOT ? 4 : 8);
}

static void spill(struct routine *routine, uint8_t saved)
{
    sc_emit_store(&routine->assembler, saved, SC_REG_TP, spill_offset(routine, saved));
}

/* If the slot at that offset from tp is the key's, leaves the address of its code in tp. */
static void match(struct routine *routine, uint8_t key, int32_t offset, uint32_t otherwise)
{
    sc_emit_immediate(&routine->assembler, SC_OP_LW, SLOT, SC_REG_TP, offset);
    sc_emit_branch(&routine->assembler, SC_OP_BNE, SLOT, key, otherwise);
    sc_emit_immediate(&routine->assembler, SC_OP_LW, SC_REG_TP, SC_REG_TP, offset + 4);
}

/* Adds to tp the distance of the key's slot from the first. */
static void index_by(struct routine *routine, uint8_t key)
{
    struct sc_assembler *assembler = &routine->assembler;
    int32_t shift = __builtin_clz(routine->slots);
    /* An odd key reads a slot's second word, which is even, so it misses as it should. */
    sc_emit_immediate(assembler, SC_OP_SLLI, SLOT, key, shift);
    sc_emit_immediate(assembler, SC_OP_SRLI, SLOT, SLOT, shift - 2);
    sc_emit_registers(assembler, SC_OP_ADD, SC_REG_TP, SC_REG_TP, SLOT);
}

static void restore(struct routine *routine, uint8_t key)
{
    point_here(routine, SLOT);
    if (key == KEY)
        sc_emit_immediate(&routine->assembler, SC_OP_LW, KEY, SLOT, spill_offset(routine, KEY));
    sc_emit_immediate(&routine->assembler, SC_OP_LW, SLOT, SLOT, spill_offset(routine, SLOT));
}

static void copy_slot(struct routine *routine, int32_t from, int32_t to)
{
    for (int32_t word = 0; word < SC_SLOT_BYTES; word += 4) {
        sc_emit_immediate(&routine->assembler, SC_OP_LW, SLOT, SC_REG_TP, from + word);
        sc_emit_store(&routine->assembler, SLOT, SC_REG_TP, to + word);
    }
}

static void branch_on_key_bit(struct routine *routine, uint8_t key, int32_t bit, uint32_t label)
{
    sc_emit_immediate(&routine->assembler, SC_OP_ANDI, SLOT, key, bit);
    sc_emit_branch(&routine->assembler, SC_OP_BNE, SLOT, 0, label);
}

/*
 * Two hot targets in one slot would trap in turn for ever. So slots are paired: after a miss the
 * other slot is tried, and if that is empty it takes what the handler is about to overwrite.
 */
static void probe_other_slot(struct routine *routine, uint8_t key, int32_t table, uint32_t hit)
{
    struct sc_assembler *assembler = &routine->assembler;
    int32_t other = table + SC_SLOT_BYTES;
    uint32_t is_elsewhere = sc_assembler_new_label(assembler);
    uint32_t is_upper = sc_assembler_new_label(assembler);
    uint32_t done = sc_assembler_new_label(assembler);
    branch_on_key_bit(routine, key, 1, done);
    sc_emit_immediate(assembler, SC_OP_ANDI, SLOT, key, 2);
    sc_emit_immediate(assembler, SC_OP_SLLI, SLOT, SLOT, 3);
    sc_emit_registers(assembler, SC_OP_SUB, SC_REG_TP, SC_REG_TP, SLOT);
    match(routine, key, other, is_elsewhere);
    sc_emit_jump(assembler, hit);

    sc_assembler_bind(assembler, is_elsewhere);
    sc_emit_immediate(assembler, SC_OP_LW, SLOT, SC_REG_TP, other + 4);
    sc_emit_branch(assembler, SC_OP_BNE, SLOT, 0, done);
    branch_on_key_bit(routine, key, 2, is_upper);
    copy_slot(routine, other - SC_SLOT_BYTES, other);
    sc_emit_jump(assembler, done);
    sc_assembler_bind(assembler, is_upper);
    copy_slot(routine, other + SC_SLOT_BYTES, other);
    sc_assembler_bind(assembler, done);
}

/* A target in tp passes through mepc, which frees tp to point at the spill words. */
static void emit_routine(struct routine *routine, uint8_t key)
{
    struct sc_assembler *assembler = &routine->assembler;
    uint32_t hit = sc_assembler_new_label(assembler);
    uint32_t miss = sc_assembler_new_label(assembler);
    if (key == KEY)
        sc_emit_csr_write(assembler, SC_CSR_NUMBER_MEPC, SC_REG_TP);
    point_here(routine, SC_REG_TP);
    spill(routine, SLOT);
    if (key == KEY) {
        spill(routine, KEY);
        sc_emit_csr_read(assembler, KEY, SC_CSR_NUMBER_MEPC);
    }
    int32_t table = routine->table - routine->base;
    index_by(routine, key);
    match(routine, key, table, miss);
    sc_assembler_bind(assembler, hit);
    restore(routine, key);
    sc_emit_immediate(assembler, SC_OP_JALR, 0, SC_REG_TP, 0);

    sc_assembler_bind(assembler, miss);
    if (routine->slots >= FEWEST_SLOTS_FOR_PAIRS)
        probe_other_slot(routine, key, table, hit);
    if (key == KEY)
        sc_emit_immediate(assembler, SC_OP_ADDI, SC_REG_TP, KEY, 0);
    restore(routine, key);
    sc_emit_word(assembler, key == KEY ? SC_EXIT_TO_TP : SC_EXIT_TO_RA);
}

static struct sc_lookup assemble(uint32_t slots, uint32_t table, const sc_bytes *extra,
                                 uint32_t *extra_offset)
{
    struct sc_lookup lookup = {.area_slots = slots};
    struct routine routine = {.table = (int32_t)table, .slots = slots};
    uint32_t jumps = sc_assembler_new_label(&routine.assembler);
    bool serves_jumps = slots >= FEWEST_SLOTS_FOR_JUMPS;
    emit_routine(&routine, SC_REG_RA);
    sc_assembler_bind(&routine.assembler, jumps);
    if (serves_jumps)
        emit_routine(&routine, KEY);
    sc_assembler_finish(&routine.assembler, &lookup.code);
    lookup.jump_offset = serves_jumps ? sc_assembler_offset(&routine.assembler, jumps) : 0;
    sc_assembler_free(&routine.assembler);
    *extra_offset = (uint32_t)lookup.code.count;
    sc_bytes_append(&lookup.code, extra->items, extra->count);
    size_t end = (lookup.code.count + 3) / 4 * 4 + SPILL_BYTES;
    while (lookup.code.count < SC_MAX(end, table))
        SC_PUSH(lookup.code, 0);
    return lookup;
}

/* `extra` is position-independent code to put after the routines. */
static struct sc_lookup build(uint32_t slots, const sc_bytes *extra, uint32_t *extra_offset)
{
    *extra_offset = 0;
    if (!slots) {
        struct sc_lookup lookup = {0};
        for (size_t i = 0; i < (extra->count + 3) / 4 * 4; i++)
            SC_PUSH(lookup.code, i < extra->count ? extra->items[i] : 0);
        return lookup;
    }
    /* The code's length depends a little on where the table is, and that on the length. */
    for (uint32_t table = (uint32_t)extra->count / 4 * 4;; table += 4) {
        struct sc_lookup lookup = assemble(slots, table, extra, extra_offset);
        if (lookup.code.count == table)
            return lookup;
        free(lookup.code.items);
    }
}

/* For replay, to which a pair of slots is like two ways. */
static void describe_as_choice(struct sc_lookup *lookup)
{
    struct sc_lookup_choice *choice = &lookup->routes.choice;
    uint8_t ways = lookup->area_slots >= FEWEST_SLOTS_FOR_PAIRS ? 2 : 1;
    choice->slots = lookup->area_slots / ways;
    for (uint32_t key = 0; choice->slots && key < SC_KEY_REGISTERS; key++)
        choice->ways[key] = key == SC_REG_RA || lookup->jump_offset ? ways : 0;
}

struct sc_lookup sc_rv32_build_paired_lookup(struct sc_data_plan *data, uint32_t slots)
{
    struct sc_data_routines checks =
        data ? sc_data_routines_build(data) : (struct sc_data_routines){0};
    uint32_t checks_offset;
    struct sc_lookup lookup = build(slots, &checks.code, &checks_offset);
    describe_as_choice(&lookup);
    if (data) {
        data->load_routine_offset = checks_offset + checks.load_offset;
        data->store_routine_offset = checks_offset + checks.store_offset;
    }
    free(checks.code.items);
    return lookup;
}
