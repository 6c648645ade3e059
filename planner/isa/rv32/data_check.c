#include "planner/isa/rv32/data_check.h"

#include "planner/isa/rv32/data_routines.h"
#include "shared/cache/arch/rv32/data_checks.h"

enum {
    OPCODE_LUI = 0x37,
    LUI_STEP = 4096,
    SLOW_HIT_INSTRUCTIONS = 32,
};

struct site {
    uint32_t prediction;
    bool is_inline, reads_constants;
};

static bool writes(struct sc_insn access)
{
    return sc_op_class(access.op) != SC_CLASS_LOAD;
}

static struct site look_up(const struct sc_data_plan *plan, sc_guest_address address,
                           struct sc_insn access)
{
    for (uint32_t flag = 0; flag <= SC_SITE_READS_CONSTANTS; flag++) {
        uint32_t prediction = sc_index_map_get(&plan->prediction_of, address | flag);
        if (prediction != SC_NONE)
            return (struct site){prediction, true, flag};
    }
    /* Sites that never read their prediction all overwrite the last one. */
    if (!plan->choices.inlines_all)
        return (struct site){plan->layout.prediction_count - 1, false, false};
    return (struct site){sc_data_plan_prediction(plan, writes(access), address / 2), true, false};
}

static int32_t prediction_offset(const struct sc_data_plan *plan, struct site site)
{
    return plan->layout.predictions +
           (int32_t)(site.prediction * sizeof(struct sc_dcache_prediction));
}

/* A small offset is left out of the sum. That fails only when it leads into the next block. */
static void emit_prediction_test(struct sc_assembler *assembler, struct site site,
                                 struct sc_insn access, uint32_t hit)
{
    int32_t block_bytes = (int32_t)assembler->data->layout.block_bytes;
    int32_t limit = block_bytes - (int32_t)sc_op_width(access.op) + 1;
    sc_emit_data_load(assembler, SC_REG_TP, prediction_offset(assembler->data, site));
    sc_emit_registers(assembler, SC_OP_SUB, SC_REG_TP, access.rs1, SC_REG_TP);
    if (access.imm >= 0 && access.imm * SLOW_HIT_INSTRUCTIONS < block_bytes)
        limit -= access.imm;
    else
        sc_emit_immediate(assembler, SC_OP_ADDI, SC_REG_TP, SC_REG_TP, access.imm);
    sc_emit_immediate(assembler, SC_OP_SLTIU, SC_REG_TP, SC_REG_TP, limit);
    sc_emit_branch(assembler, SC_OP_BNE, SC_REG_TP, 0, hit);
}

static void emit_call(struct sc_assembler *assembler, struct site site, struct sc_insn access)
{
    const struct sc_data_plan *plan = assembler->data;
    uint32_t routine = writes(access) ? plan->store_routine_offset : plan->load_routine_offset;
    if (access.imm)
        sc_emit_immediate(assembler, SC_OP_ADDI, SC_REG_TP, access.rs1, access.imm);
    sc_emit_data_store(assembler, access.imm ? SC_REG_TP : access.rs1, SC_WORD_ADDRESS);
    sc_emit_immediate(assembler, SC_OP_JALR, SC_REG_TP, SC_REG_GP,
                      SC_GP_BELOW_TCACHE + (int32_t)routine);
    sc_emit_word(assembler, site.prediction << 8 * SC_DESCRIPTOR_PREDICTION |
                                (sc_op_width(access.op) - 1) << 8 * SC_DESCRIPTOR_LAST_BYTE |
                                OPCODE_LUI);
}

static void emit_check(struct sc_assembler *assembler, struct site site, struct sc_insn access)
{
    uint32_t hit = sc_assembler_new_label(assembler);
    if (site.is_inline)
        emit_prediction_test(assembler, site, access, hit);
    emit_call(assembler, site, access);
    sc_assembler_bind(assembler, hit);
    sc_emit_data_load(assembler, SC_REG_TP, prediction_offset(assembler->data, site) + 4);
    sc_emit_registers(assembler, SC_OP_ADD, SC_REG_TP, SC_REG_TP, access.rs1);
}

void sc_emit_check(struct sc_assembler *assembler, struct sc_insn access)
{
    emit_check(assembler, look_up(assembler->data, assembler->guest_address, access), access);
}

static void emit_through_cache(struct sc_assembler *assembler, struct site site,
                               struct sc_insn access)
{
    emit_check(assembler, site, access);
    access.rs1 = SC_REG_TP;
    sc_emit(assembler, access);
}

/*
 * A value for lui such that no load from a base at or above it touches a constant; 0 if there is
 * none. Low constants could be reached by wrapping around.
 */
static uint32_t bound_above_constants(const struct sc_data_plan *plan, int32_t imm)
{
    struct sc_data_range hull = sc_constants_hull(&plan->constants);
    uint64_t end = (uint64_t)hull.address + hull.bytes + (uint64_t)SC_MAX(-imm, 0);
    uint64_t bound = (end + LUI_STEP - 1) / LUI_STEP * LUI_STEP;
    return hull.address < LUI_STEP || bound > UINT32_MAX ? 0 : (uint32_t)bound;
}

/* Where only constants are cached, most loads are from RAM, which usually lies above them. */
static void emit_filtered(struct sc_assembler *assembler, struct site site, struct sc_insn load,
                          uint32_t bound, bool has_bound)
{
    uint32_t direct = sc_assembler_new_label(assembler), done = sc_assembler_new_label(assembler);
    if (!has_bound)
        sc_emit_constant(assembler, SC_REG_TP, bound);
    sc_emit_branch(assembler, SC_OP_BGEU, load.rs1, SC_REG_TP, direct);
    emit_through_cache(assembler, site, load);
    if (load.rd != SC_REG_TP)
        sc_emit_constant(assembler, SC_REG_TP, bound);
    sc_emit_jump(assembler, done);
    sc_assembler_bind(assembler, direct);
    sc_emit(assembler, load);
    sc_assembler_bind(assembler, done);
}

void sc_emit_checked(struct sc_assembler *assembler, struct sc_insn access, uint32_t *bound)
{
    const struct sc_data_plan *plan = assembler->data;
    struct site site = look_up(plan, assembler->guest_address, access);
    bool is_filtered = plan->layout.sizes.holds_constants_only && !site.reads_constants;
    uint32_t needed = is_filtered ? bound_above_constants(plan, access.imm) : 0;
    if (needed)
        emit_filtered(assembler, site, access, needed, *bound == needed);
    else
        emit_through_cache(assembler, site, access);
    *bound = needed;
}
