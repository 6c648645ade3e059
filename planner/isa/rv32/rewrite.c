#include "planner/isa/rv32/rewrite.h"

#include "planner/isa/rv32/borrowed_registers.h"
#include "shared/cache/arch/rv32/exits.h"
#include "shared/cache/format.h"
#include "shared/isa/rv32/encode.h"

/* mstatus, mtvec, mscratch, mepc, mcause and mtval: the client's traps need the real ones. */
static bool is_virtual_csr(int32_t csr)
{
    return csr == 0x300 || csr == 0x305 || (csr >= 0x340 && csr <= 0x343);
}

struct sc_insn sc_rewrite_operands(struct sc_assembler *assembler, struct sc_insn insn)
{
    if (assembler->data)
        return sc_hidden_transfer_operands(assembler, insn);
    if (insn.rs1 == SC_REG_TP || insn.rs2 == SC_REG_TP)
        sc_emit_csr_read(assembler, SC_REG_TP, SC_CSR_NUMBER_MSCRATCH);
    return insn;
}

static void keep_result(struct sc_assembler *assembler, uint8_t rd)
{
    if (rd == SC_REG_TP)
        sc_emit_csr_write(assembler, SC_CSR_NUMBER_MSCRATCH, SC_REG_TP);
}

void sc_rewrite_constant(struct sc_assembler *assembler, uint8_t rd, uint32_t value)
{
    if (!rd)
        return;
    if (sc_data_borrows(assembler->data, rd)) {
        sc_hidden_write_constant(assembler, rd, value);
        return;
    }
    sc_emit_constant(assembler, rd, value);
    keep_result(assembler, rd);
}

/* When the next instruction overwrites the register, the pair needs only its final address. */
static void rewrite_auipc(struct sc_assembler *assembler, struct sc_rv32_reader *reader,
                          sc_guest_address end)
{
    uint8_t rd = reader->insn.rd;
    uint32_t value = reader->address + (uint32_t)reader->insn.imm;
    struct sc_rv32_reader ahead = *reader;
    bool is_overwritten = rd && reader->next != end && sc_rv32_reader_step(&ahead) &&
                          ahead.insn.rs1 == rd && ahead.insn.rd == rd;
    sc_guest_address address = value + (uint32_t)ahead.insn.imm;

    if (is_overwritten && ahead.insn.op == SC_OP_ADDI) {
        sc_rewrite_constant(assembler, rd, address);
        *reader = ahead;
    } else if (is_overwritten && sc_op_class(ahead.insn.op) == SC_CLASS_LOAD) {
        sc_emit_constant(assembler, rd, address - (uint32_t)sc_low_part(address));
        assembler->guest_address = ahead.address;
        sc_emit_immediate(assembler, ahead.insn.op, rd, rd, sc_low_part(address));
        keep_result(assembler, rd);
        *reader = ahead;
    } else if (!is_overwritten || ahead.transfer.kind != SC_TRANSFER_CALL) {
        sc_rewrite_constant(assembler, rd, value);
    }
}

void sc_rewrite(struct sc_assembler *assembler, struct sc_rv32_reader *reader, sc_guest_address end)
{
    struct sc_insn insn = reader->insn;
    if (insn.op == SC_OP_AUIPC) {
        rewrite_auipc(assembler, reader, end);
        return;
    }
    sc_rewrite_operands(assembler, insn);
    sc_rewrite_operation(assembler, insn);
    keep_result(assembler, insn.rd);
}

void sc_rewrite_operation(struct sc_assembler *assembler, struct sc_insn insn)
{
    if (insn.op == SC_OP_ECALL)
        sc_emit_word(assembler, sc_service_make(SC_SERVICE_ECALL));
    else if (insn.op == SC_OP_EBREAK)
        sc_emit_word(assembler, sc_service_make(SC_SERVICE_SEMIHOSTING));
    else if (sc_op_class(insn.op) == SC_CLASS_CSR && is_virtual_csr(insn.imm))
        sc_emit_word(assembler, (sc_insn_encode(insn) & ~0x7fu) | SC_SERVICE_OPCODE);
    else
        sc_emit(assembler, insn);
}
