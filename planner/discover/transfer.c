#include "planner/discover/transfer.h"

/* The ISA guarantees progress only to an lr/sc loop of at most this many instructions. */
enum {
    RESERVATION_MAX_INSTRUCTIONS = 16
};

static struct sc_transfer direct(uint32_t target, uint8_t link)
{
    return (struct sc_transfer){link ? SC_TRANSFER_CALL : SC_TRANSFER_JUMP, target & ~1u, link};
}

static struct sc_transfer classify_jalr(const struct sc_reader *reader)
{
    struct sc_insn jalr = reader->insn;
    struct sc_insn upper = reader->previous;
    uint32_t offset = (uint32_t)jalr.imm;
    if (jalr.rs1 == SC_REG_ZERO)
        return direct(offset, jalr.rd);
    if (upper.op == SC_OP_AUIPC && upper.rd == jalr.rs1)
        return direct(reader->address - upper.length + (uint32_t)upper.imm + offset, jalr.rd);
    if (jalr.rd)
        return (struct sc_transfer){SC_TRANSFER_INDIRECT_CALL, 0, jalr.rd};
    if (offset == 0 && (jalr.rs1 == SC_REG_RA || jalr.rs1 == SC_REG_T0))
        return (struct sc_transfer){SC_TRANSFER_RETURN, 0, jalr.rs1};
    return (struct sc_transfer){.kind = SC_TRANSFER_INDIRECT_JUMP};
}

static struct sc_transfer classify(const struct sc_reader *reader)
{
    const struct sc_transfer stop = {.kind = SC_TRANSFER_STOP};
    const struct sc_transfer none = {.kind = SC_TRANSFER_NONE};
    struct sc_insn insn = reader->insn;
    uint32_t target = reader->address + (uint32_t)insn.imm;
    switch (insn.op) {
    case SC_OP_ILLEGAL:
    case SC_OP_MRET:
        return stop;
    case SC_OP_EBREAK:
        return sc_program_is_semihost_call(reader->program, reader->address - 4) ? none : stop;
    case SC_OP_JAL:
        return insn.imm == 0 ? stop : direct(target, insn.rd);
    case SC_OP_JALR:
        return classify_jalr(reader);
    default:
        if (sc_op_class(insn.op) == SC_CLASS_BRANCH)
            return (struct sc_transfer){.kind = SC_TRANSFER_BRANCH, .target = target};
        return none;
    }
}

bool sc_reader_step(struct sc_reader *reader)
{
    struct sc_insn insn;
    if (!sc_program_fetch(reader->program, reader->next, &insn))
        return false;
    reader->previous = reader->insn;
    reader->insn = insn;
    reader->address = reader->next;
    reader->next += insn.length;
    reader->transfer = classify(reader);
    return true;
}

uint32_t sc_reservation_end(const struct sc_program *program, uint32_t address)
{
    struct sc_reader reader = {.program = program, .next = address};
    for (int i = 0; i < RESERVATION_MAX_INSTRUCTIONS && sc_reader_step(&reader); i++) {
        if (reader.insn.op == SC_OP_SC)
            return reader.next;
        if (!sc_transfer_falls_through(reader.transfer.kind))
            break;
    }
    return address;
}
