#include "planner/isa/rv32/data_routines.h"
#include "shared/cache/arch/rv32/data_checks.h"

#include <stddef.h>

/* Registers that compress well. All are saved first. */
enum {
    BLOCK = 8,
    NODE = 9,
    TEMPORARY = 10,
};

struct routines {
    struct sc_assembler assembler;
    const struct sc_data_plan *plan;
    uint32_t found, absent; /* labels */
};

void sc_emit_data_load(struct sc_assembler *assembler, uint8_t rd, int32_t offset)
{
    sc_emit_immediate(assembler, SC_OP_LW, rd, SC_REG_GP, SC_GP_BELOW_TCACHE + offset);
}

void sc_emit_data_store(struct sc_assembler *assembler, uint8_t rs2, int32_t offset)
{
    sc_emit_store(assembler, rs2, SC_REG_GP, SC_GP_BELOW_TCACHE + offset);
}

static void for_spilled(struct sc_assembler *assembler,
                        void (*emit)(struct sc_assembler *, uint8_t, int32_t))
{
    for (int reg = BLOCK; reg <= TEMPORARY; reg++)
        emit(assembler, (uint8_t)reg, SC_WORD_SPILLED + 4 * (reg - BLOCK));
}

/*
 * It looks in the first byte's bucket for the last byte's block, so an access across two blocks
 * is never found. A store compares the whole tag, and so does not find a clean block either.
 */
static void emit_search(struct routines *routines, bool is_store)
{
    struct sc_assembler *assembler = &routines->assembler;
    const struct sc_dcache_layout *layout = &routines->plan->layout;
    uint32_t again = sc_assembler_new_label(assembler);
    for_spilled(assembler, sc_emit_data_store);
    sc_emit_data_load(assembler, BLOCK, SC_WORD_ADDRESS);
    sc_emit_immediate(assembler, SC_OP_SRLI, NODE, BLOCK, (int32_t)layout->block_shift - 2);
    sc_emit_immediate(assembler, SC_OP_ANDI, NODE, NODE, 4 * ((int32_t)layout->bucket_count - 1));
    sc_emit_registers(assembler, SC_OP_ADD, NODE, NODE, SC_REG_GP);
    sc_emit_immediate(assembler, SC_OP_LW, NODE, NODE, SC_GP_BELOW_TCACHE + layout->buckets);
    sc_emit_immediate(assembler, SC_OP_LBU, TEMPORARY, SC_REG_TP, SC_DESCRIPTOR_LAST_BYTE);
    sc_emit_registers(assembler, SC_OP_ADD, BLOCK, BLOCK, TEMPORARY);
    sc_emit_immediate(assembler, SC_OP_ANDI, BLOCK, BLOCK, -(int32_t)layout->block_bytes);

    sc_assembler_bind(assembler, again);
    sc_emit_branch(assembler, SC_OP_BEQ, NODE, 0, routines->absent);
    sc_emit_immediate(assembler, SC_OP_LW, TEMPORARY, NODE, offsetof(struct sc_dcache_node, tag));
    if (!is_store)
        sc_emit_immediate(assembler, SC_OP_ANDI, TEMPORARY, TEMPORARY, ~SC_TAG_CLEAN);
    sc_emit_branch(assembler, SC_OP_BEQ, TEMPORARY, BLOCK, routines->found);
    sc_emit_immediate(assembler, SC_OP_LW, NODE, NODE, offsetof(struct sc_dcache_node, next));
    sc_emit_jump(assembler, again);
}

/* Makes BLOCK, with the delta in NODE, the site's prediction, and returns past the descriptor. */
static void emit_return(struct routines *routines)
{
    struct sc_assembler *assembler = &routines->assembler;
    int32_t predictions = SC_GP_BELOW_TCACHE + routines->plan->layout.predictions;
    sc_emit_immediate(assembler, SC_OP_LBU, TEMPORARY, SC_REG_TP, SC_DESCRIPTOR_PREDICTION);
    sc_emit_immediate(assembler, SC_OP_SLLI, TEMPORARY, TEMPORARY, 3);
    sc_emit_registers(assembler, SC_OP_ADD, TEMPORARY, TEMPORARY, SC_REG_GP);
    sc_emit_store(assembler, BLOCK, TEMPORARY, predictions);
    sc_emit_store(assembler, NODE, TEMPORARY, predictions + 4);
    for_spilled(assembler, sc_emit_data_load);
    sc_emit_immediate(assembler, SC_OP_JALR, 0, SC_REG_TP, SC_DESCRIPTOR_BYTES);
}

/* Memory that is not constant is where the guest has it: NODE is 0, which is its delta. */
static void emit_test_for_local(struct routines *routines, uint32_t local)
{
    struct sc_assembler *assembler = &routines->assembler;
    struct sc_data_range hull = sc_constants_hull(&routines->plan->constants);
    uint32_t cached = sc_assembler_new_label(assembler);
    sc_emit_data_load(assembler, TEMPORARY, SC_WORD_ADDRESS);
    sc_emit_constant(assembler, NODE, hull.address - 3);
    sc_emit_registers(assembler, SC_OP_SUB, TEMPORARY, TEMPORARY, NODE);
    sc_emit_constant(assembler, NODE, hull.bytes + 3);
    sc_emit_branch(assembler, SC_OP_BLTU, TEMPORARY, NODE, cached);
    sc_emit_constant(assembler, NODE, 0);
    sc_emit_jump(assembler, local);
    sc_assembler_bind(assembler, cached);
}

struct sc_data_routines sc_data_routines_build(const struct sc_data_plan *plan)
{
    struct routines routines = {.plan = plan};
    struct sc_assembler *assembler = &routines.assembler;
    bool is_for_constants = plan->layout.sizes.holds_constants_only;
    uint32_t stores = sc_assembler_new_label(assembler), known = sc_assembler_new_label(assembler);
    routines.found = sc_assembler_new_label(assembler);
    routines.absent = sc_assembler_new_label(assembler);

    emit_search(&routines, false);
    sc_assembler_bind(assembler, stores);
    if (!is_for_constants)
        emit_search(&routines, true);

    sc_assembler_bind(assembler, routines.found);
    sc_emit_data_load(assembler, TEMPORARY, SC_WORD_SLOW_HITS);
    sc_emit_immediate(assembler, SC_OP_ADDI, TEMPORARY, TEMPORARY, 1);
    sc_emit_data_store(assembler, TEMPORARY, SC_WORD_SLOW_HITS);
    sc_emit_immediate(assembler, SC_OP_LW, NODE, NODE, offsetof(struct sc_dcache_node, delta));
    sc_assembler_bind(assembler, known);
    emit_return(&routines);

    sc_assembler_bind(assembler, routines.absent);
    if (is_for_constants)
        emit_test_for_local(&routines, known);
    for_spilled(assembler, sc_emit_data_load);
    sc_emit_word(assembler, SC_TRAP_ACCESS);

    struct sc_data_routines made = {0};
    sc_assembler_finish(assembler, &made.code);
    made.store_offset = sc_assembler_offset(assembler, stores);
    sc_assembler_free(assembler);
    return made;
}
