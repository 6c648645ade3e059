#include "planner/isa/rv32/translate.h"

#include "planner/isa/rv32/borrowed_registers.h"
#include "planner/isa/rv32/data_access.h"
#include "planner/isa/rv32/rewrite.h"
#include "planner/isa/rv32/target_tests.h"
#include "planner/isa/rv32/ways_out.h"
#include "shared/cache/arch/rv32/exits.h"
#include "shared/cache/format.h"

struct translator {
    const struct sc_program *program;
    struct sc_assembler *assembler;
    struct sc_router router;
    struct sc_contexts contexts;
};

static void translate_branch(struct translator *translator, const struct sc_piece *piece,
                             const struct sc_reader *reader)
{
    struct sc_router *router = &translator->router;
    struct sc_insn insn = reader->insn;
    uint32_t taken = reader->transfer.target;
    uint32_t otherwise = piece->end;
    uint32_t taken_piece = sc_router_find(router, taken, piece->context);
    uint32_t other_piece = sc_router_find(router, otherwise, piece->context);
    uint32_t following = router->piece + 1;
    bool only_other_is_inside = taken_piece == SC_NONE && other_piece != SC_NONE;
    if (other_piece != following && (taken_piece == following || only_other_is_inside)) {
        insn.op = sc_opposite_branch(insn.op);
        otherwise = taken;
        taken = piece->end;
    }
    insn = sc_rewrite_operands(translator->assembler, insn);
    sc_emit_branch(translator->assembler, insn.op, insn.rs1, insn.rs2,
                   sc_router_label(router, taken, piece->context));
    sc_router_go(router, otherwise, piece->context);
}

/* For a jalr whose target is in no register once the link is written. */
static void compute_target(struct sc_assembler *assembler, struct sc_insn jalr, uint32_t link_value)
{
    jalr = sc_rewrite_operands(assembler, jalr);
    sc_emit_immediate(assembler, SC_OP_ADDI, SC_REG_TP, jalr.rs1, jalr.imm);
    if (jalr.rd == SC_REG_TP)
        sc_emit_csr_write(assembler, SC_CSR_NUMBER_MEPC, SC_REG_TP);
    sc_rewrite_constant(assembler, jalr.rd, link_value);
    if (jalr.rd == SC_REG_TP)
        sc_emit_csr_read(assembler, SC_REG_TP, SC_CSR_NUMBER_MEPC);
}

static void translate_indirect(struct translator *translator, const struct sc_piece *piece,
                               struct sc_insn jalr)
{
    struct sc_assembler *assembler = translator->assembler;
    struct sc_router *router = &translator->router;
    bool key_survives =
        jalr.imm == 0 && !sc_data_hides(assembler->data, jalr.rs1) && jalr.rs1 != jalr.rd;
    bool key_is_ra = key_survives && jalr.rs1 == SC_REG_RA;
    uint32_t context = jalr.rd ? piece->end : 0;
    bool defers_link = sc_context_at(&translator->contexts, context).defers_link;
    if (key_survives) {
        sc_rewrite_constant(assembler, defers_link ? 0 : jalr.rd, piece->end);
        if (piece->guess_count)
            sc_emit_guesses(router, jalr.rs1, context,
                            router->partition->outline.guesses.items + piece->first_guess,
                            piece->guess_count);
        sc_rewrite_constant(assembler, defers_link ? jalr.rd : 0, piece->end);
        if (!key_is_ra)
            sc_emit_immediate(assembler, SC_OP_ADDI, SC_REG_TP, jalr.rs1, 0);
    } else {
        compute_target(assembler, jalr, piece->end);
    }
    sc_emit_word(assembler, key_is_ra ? SC_EXIT_TO_RA : SC_EXIT_TO_TP);
    sc_router_place_stubs(router);
}

static void translate_stop(struct translator *translator, enum sc_op op)
{
    enum sc_service service = op == SC_OP_JAL      ? SC_SERVICE_JUMP_TO_SELF
                              : op == SC_OP_EBREAK ? SC_SERVICE_BREAKPOINT
                                                   : SC_SERVICE_ILLEGAL;
    sc_emit_word(translator->assembler, sc_service_make(service));
    sc_router_place_stubs(&translator->router);
}

static void translate_transfer(struct translator *translator, const struct sc_piece *piece,
                               const struct sc_reader *reader)
{
    struct sc_router *router = &translator->router;
    struct sc_transfer transfer = reader->transfer;
    struct sc_context own = sc_context_at(&translator->contexts, piece->context);
    switch (transfer.kind) {
    case SC_TRANSFER_NONE:
        sc_router_go(router, piece->end, piece->context);
        break;
    case SC_TRANSFER_BRANCH:
        translate_branch(translator, piece, reader);
        break;
    case SC_TRANSFER_JUMP:
        sc_router_go(router, transfer.target, piece->context ? piece->context : piece->end);
        break;
    case SC_TRANSFER_CALL:
        if (!sc_context_at(&translator->contexts, piece->end).defers_link)
            sc_rewrite_constant(translator->assembler, transfer.link, piece->end);
        sc_router_go(router, transfer.target, piece->end);
        break;
    case SC_TRANSFER_STOP:
        translate_stop(translator, reader->insn.op);
        break;
    default:
        if (transfer.kind == SC_TRANSFER_RETURN && own.keeps_link && own.link == transfer.link)
            sc_router_go(router, piece->context, 0);
        else
            translate_indirect(translator, piece, reader->insn);
    }
}

static void translate_piece(struct translator *translator, const struct sc_piece *piece,
                            struct sc_piece_flow *flow)
{
    struct sc_assembler *assembler = translator->assembler;
    struct sc_reader reader = {.program = translator->program, .next = piece->start};
    if (assembler->data)
        sc_data_rewrite_piece(assembler, &reader, piece->end);
    while (reader.next != piece->end && sc_reader_step(&reader)) {
        assembler->origin = reader.address;
        if (reader.transfer.kind == SC_TRANSFER_NONE)
            sc_rewrite(assembler, &reader, piece->end);
    }
    flow->transfers = reader.transfer.kind != SC_TRANSFER_NONE;
    translate_transfer(translator, piece, &reader);
}

void sc_translate(const struct sc_program *program, struct sc_partition *partition,
                  struct sc_assembler *assembler)
{
    const struct sc_outline *outline = &partition->outline;
    struct translator translator = {.program = program, .assembler = assembler};
    sc_contexts_study(&translator.contexts, program, outline);
    sc_router_open(&translator.router, partition, assembler, &translator.contexts);
    partition->flows = sc_alloc(outline->pieces.count, sizeof *partition->flows);

    uint32_t last_entry_bytes = SC_NONE;
    for (uint32_t i = 0; i < outline->pieces.count; i++) {
        const struct sc_piece *piece = &outline->pieces.items[i];
        /* Unlinking recovers a guest address from an offset, so no two entries may share one. */
        if (piece->is_entry && assembler->bytes == last_entry_bytes)
            sc_emit_immediate(assembler, SC_OP_ADDI, 0, 0, 0);
        if (piece->is_entry)
            last_entry_bytes = assembler->bytes;
        sc_assembler_bind(assembler, i);
        translator.router.piece = i;
        partition->flows[i].first_edge = (uint32_t)partition->edges.count;
        translate_piece(&translator, piece, &partition->flows[i]);
    }
    sc_router_close(&translator.router);
    sc_contexts_free(&translator.contexts);
}
