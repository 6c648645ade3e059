#include "planner/isa/rv32/lookup.h"

#include "planner/isa/rv32/assembler.h"
#include "planner/isa/rv32/data_routines.h"
#include "shared/cache/arch/rv32/exits.h"
#include "shared/isa/rv32/encode.h"

/* Where the parts of the lookup's code lie. */
struct offsets {
    uint16_t routines[SC_KEY_REGISTERS];
    uint32_t data_checks;
};

/*
 * Loads the key's word of a row, with tp as the only scratch register. For a `high` that has none
 * of the mask's bits, ((high + key) & ~mask) - key is high - (key & mask). So slots run downwards.
 */
static void load_from_row(struct sc_assembler *assembler, uint8_t key, uint32_t slots,
                          sc_device_address row)
{
    uint32_t mask = (slots - 1) * SC_TABLE_KEY_BYTES;
    int32_t low = sc_low_part(row + mask);
    struct sc_insn high = {.op = SC_OP_LUI, .rd = SC_REG_TP};
    high.imm = (int32_t)(row + mask - (uint32_t)low);
    /* Never compressed, so that the length does not depend on the address. */
    sc_emit_word(assembler, sc_insn_encode(high));
    sc_emit_registers(assembler, SC_OP_ADD, SC_REG_TP, SC_REG_TP, key);
    sc_emit_immediate(assembler, SC_OP_ANDI, SC_REG_TP, SC_REG_TP, (int32_t)~mask);
    sc_emit_registers(assembler, SC_OP_SUB, SC_REG_TP, SC_REG_TP, key);
    sc_emit_immediate(assembler, SC_OP_LW, SC_REG_TP, SC_REG_TP, low);
}

static void append_routine(const struct sc_lookup_choice *choice, uint8_t key,
                           sc_device_address table, sc_bytes *code)
{
    struct sc_assembler assembler = {0};
    for (uint32_t way = 0; way < choice->ways[key]; way++) {
        uint32_t next_way = sc_assembler_new_label(&assembler);
        load_from_row(&assembler, key, choice->slots, table + sc_table_keys_at(choice->slots, way));
        sc_emit_branch(&assembler, SC_OP_BNE, SC_REG_TP, key, next_way);
        load_from_row(&assembler, key, choice->slots,
                      table + sc_table_targets_at(choice->slots, way));
        sc_emit_immediate(&assembler, SC_OP_JALR, 0, SC_REG_TP, 0);
        sc_assembler_bind(&assembler, next_way);
    }
    if (key != SC_REG_RA)
        sc_emit_immediate(&assembler, SC_OP_ADDI, SC_REG_TP, key, 0);
    sc_emit_word(&assembler, key == SC_REG_RA ? SC_EXIT_TO_RA : SC_EXIT_TO_TP);
    sc_assembler_finish(&assembler, code);
    sc_assembler_free(&assembler);
}

/* The data checks follow the routine for ra at once, to stay within reach of gp. */
static struct offsets append_all(const struct sc_lookup *lookup, sc_device_address table,
                                 sc_bytes *code)
{
    const struct sc_lookup_choice *choice = &lookup->routes.choice;
    struct offsets offsets = {0};
    for (uint32_t key = SC_REG_RA; key < SC_KEY_REGISTERS; key++) {
        offsets.routines[key] = (uint16_t)code->count;
        if (choice->ways[key])
            append_routine(choice, (uint8_t)key, table, code);
        if (key == SC_REG_RA) {
            offsets.data_checks = (uint32_t)code->count;
            sc_bytes_append(code, lookup->data_checks.items, lookup->data_checks.count);
        }
    }
    while (code->count % SC_TABLE_KEY_BYTES)
        SC_PUSH(*code, 0);
    return offsets;
}

void sc_rv32_build_routines(struct sc_lookup *lookup, struct sc_data_plan *data)
{
    struct sc_data_routines checks =
        data ? sc_data_routines_build(data) : (struct sc_data_routines){0};
    lookup->data_checks = checks.code;
    struct offsets offsets = append_all(lookup, 0, &lookup->code);
    for (uint32_t key = 0; key < SC_KEY_REGISTERS; key++)
        lookup->routes.offsets[key] = offsets.routines[key];
    if (data) {
        data->load_routine_offset = offsets.data_checks + checks.load_offset;
        data->store_routine_offset = offsets.data_checks + checks.store_offset;
    }
}

void sc_rv32_write_routines(const struct sc_lookup *lookup, sc_device_address table, sc_bytes *code)
{
    append_all(lookup, table, code);
}
