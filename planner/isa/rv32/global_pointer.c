#include "planner/isa/rv32/global_pointer.h"

#include "planner/isa/rv32/classify.h"

/* Whether the guest sets gp to `*value` with the two instructions at `address`. */
static bool is_gp_setup(const struct sc_program *program, sc_guest_address address, uint32_t *value)
{
    struct sc_insn high, low;
    if (!sc_program_fetch(program, address, &high) || high.rd != SC_REG_GP ||
        (high.op != SC_OP_AUIPC && high.op != SC_OP_LUI) ||
        !sc_program_fetch(program, address + high.length, &low) || low.op != SC_OP_ADDI ||
        low.rd != SC_REG_GP || low.rs1 != SC_REG_GP)
        return false;
    *value = (high.op == SC_OP_AUIPC ? address : 0) + (uint32_t)high.imm + (uint32_t)low.imm;
    return true;
}

bool sc_rv32_keeps_gp(const struct sc_program *program, sc_guest_address address, uint32_t gp)
{
    for (uint32_t back = 0, value; back <= 4; back += 2) {
        if (is_gp_setup(program, address - back, &value) && value == gp)
            return true;
    }
    return false;
}

static bool starts_by_setting_gp(const struct sc_program *program, uint32_t *gp)
{
    struct sc_rv32_reader reader = {.program = program, .next = program->entry};
    while (sc_rv32_reader_step(&reader) && reader.transfer.kind == SC_TRANSFER_NONE) {
        struct sc_insn insn = reader.insn;
        if (insn.rd == SC_REG_GP || insn.rs1 == SC_REG_GP || insn.rs2 == SC_REG_GP)
            return is_gp_setup(program, reader.address, gp);
    }
    return false;
}

bool sc_rv32_find_global_pointer(const struct sc_code_map *map, uint32_t *gp)
{
    if (!starts_by_setting_gp(map->program, gp))
        return false;
    for (size_t i = 0; i < map->blocks.count; i++) {
        const struct sc_block *block = &map->blocks.items[i];
        struct sc_rv32_reader reader = {.program = map->program, .next = block->start};
        while (block->is_proven && reader.next != block->end && sc_rv32_reader_step(&reader)) {
            if (reader.insn.rd == SC_REG_GP && !sc_rv32_keeps_gp(map->program, reader.address, *gp))
                return false;
        }
    }
    return true;
}
