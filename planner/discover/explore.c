#include "planner/discover/explore.h"

#include <stdlib.h>

#include "planner/discover/transfer.h"
#include "planner/isa/rv32/known_registers.h"
#include "shared/cache/format.h"

enum {
    TABLE_MAX_CASES = 4096,
    UNBOUNDED_TABLE_REACH_BYTES = 8192,
    GUESS_MAX_INSTRUCTIONS = 256,
    ECALL_EXIT = 93,
    ECALL_EXIT_GROUP = 94,
    SEMIHOSTING_EXIT = 0x18,
    SEMIHOSTING_EXIT_EXTENDED = 0x20,
};

struct path {
    uint32_t address;
    struct sc_values values;
};

struct explorer {
    struct sc_exploration *found;
    const struct sc_program *program;
    SC_ARRAY(struct path) paths; /* within the function being explored */
    sc_numbers starts;           /* to explore with nothing known */
    sc_numbers pointers;         /* constants that lie in a code segment */
};

uint8_t *sc_exploration_marks(const struct sc_exploration *exploration, uint32_t address)
{
    const struct sc_program *program = exploration->program;
    const struct sc_segment *segment = sc_program_segment_at(program, address);
    if (!segment || !segment->is_executable || address % 2)
        return NULL;
    return &exploration->marks[segment - program->segments][(address - segment->load_address) / 2];
}

/* Returns whether the address is still to be explored. */
static bool mark(struct explorer *explorer, uint32_t address, unsigned marks)
{
    uint8_t *at = sc_exploration_marks(explorer->found, address);
    if (!at)
        return false;
    *at |= (uint8_t)marks;
    return !(*at & SC_MARK_INSTRUCTION);
}

static void add_start(struct explorer *explorer, uint32_t address, unsigned marks)
{
    if (mark(explorer, address, SC_MARK_LEADER | marks))
        SC_PUSH(explorer->starts, address);
}

static void add_path(struct explorer *explorer, uint32_t address, unsigned marks,
                     const struct sc_values *values)
{
    if (mark(explorer, address, SC_MARK_LEADER | marks))
        SC_PUSH(explorer->paths, (struct path){address, *values});
}

/* With no bound check in sight, a table ends at the first word that points out of the function. */
static void follow_table(struct explorer *explorer, uint32_t jump, struct sc_value value,
                         const struct sc_values *values)
{
    struct sc_exploration *found = explorer->found;
    const struct sc_symbol *function = sc_program_function_at(explorer->program, jump);
    bool has_extent = function && function->size;
    bool is_bounded = value.length && value.length <= TABLE_MAX_CASES;
    uint32_t low = has_extent ? function->address : jump - UNBOUNDED_TABLE_REACH_BYTES;
    uint32_t span = has_extent ? function->size : 2 * UNBOUNDED_TABLE_REACH_BYTES;
    struct sc_jump_table table = {(uint32_t)found->cases.count, 0, is_bounded || has_extent};

    for (; table.count < (is_bounded ? value.length : TABLE_MAX_CASES); table.count++) {
        const uint8_t *word =
            sc_program_bytes(explorer->program, value.number + 4 * table.count, 4);
        if (!word)
            break;
        uint32_t target = sc_load32(word) + value.addend;
        if (!sc_exploration_marks(found, target) || (!is_bounded && target - low >= span))
            break;
        SC_PUSH(found->cases, target);
        add_path(explorer, target, SC_MARK_INDIRECT, values);
    }
    sc_index_map_add(&found->table_of_jump, jump, found->tables.count);
    SC_PUSH(found->tables, table);
}

static bool holds_either(struct sc_value value, uint32_t first, uint32_t second)
{
    return value.kind == SC_VALUE_CONSTANT && (value.number == first || value.number == second);
}

static bool ends_program(const struct sc_reader *reader, const struct sc_values *values)
{
    uint8_t number = reader->program->is_rv32e ? SC_REG_T0 : SC_REG_A7;
    if (reader->insn.op == SC_OP_ECALL)
        return holds_either(values->registers[number], ECALL_EXIT, ECALL_EXIT_GROUP);
    return reader->previous.op == SC_OP_EBREAK &&
           holds_either(values->registers[SC_REG_A0], SEMIHOSTING_EXIT, SEMIHOSTING_EXIT_EXTENDED);
}

static void follow_branch(struct explorer *explorer, const struct sc_reader *reader,
                          struct sc_values *values)
{
    struct sc_insn insn = reader->insn;
    bool always = insn.rs1 == insn.rs2 &&
                  (insn.op == SC_OP_BEQ || insn.op == SC_OP_BGE || insn.op == SC_OP_BGEU);
    struct sc_values taken = *values;
    sc_values_branch(&taken, insn, true);
    add_path(explorer, reader->transfer.target, 0, &taken);
    sc_values_branch(values, insn, false);
    add_path(explorer, reader->next, always ? SC_MARK_DOUBTFUL : 0, values);
}

static void follow_transfer(struct explorer *explorer, const struct sc_reader *reader,
                            struct sc_values *values)
{
    struct sc_transfer transfer = reader->transfer;
    struct sc_value base = values->registers[reader->insn.rs1];
    if (transfer.kind == SC_TRANSFER_BRANCH) {
        follow_branch(explorer, reader, values);
    } else if (transfer.kind == SC_TRANSFER_JUMP) {
        add_path(explorer, transfer.target, 0, values);
    } else if (sc_transfer_is_call(transfer.kind)) {
        if (transfer.kind == SC_TRANSFER_CALL)
            add_start(explorer, transfer.target, SC_MARK_CALLED);
        sc_values_call(values);
        add_path(explorer, reader->next, SC_MARK_INDIRECT, values);
    } else if (transfer.kind != SC_TRANSFER_STOP && base.kind == SC_VALUE_CASE) {
        base.addend += (uint32_t)reader->insn.imm;
        follow_table(explorer, reader->address, base, values);
    }
}

static void follow_path(struct explorer *explorer, struct path *path)
{
    struct sc_reader reader = {.program = explorer->program, .next = path->address};
    while (mark(explorer, reader.next, 0) && sc_reader_step(&reader)) {
        mark(explorer, reader.address, SC_MARK_INSTRUCTION);
        if (reader.transfer.kind != SC_TRANSFER_NONE) {
            follow_transfer(explorer, &reader, &path->values);
            return;
        }
        if (ends_program(&reader, &path->values))
            mark(explorer, reader.next, SC_MARK_DOUBTFUL);
        sc_values_step(&path->values, reader.address, reader.insn);
        struct sc_value result = path->values.registers[reader.insn.rd];
        if (reader.insn.op == SC_OP_ADDI && result.kind == SC_VALUE_CONSTANT &&
            sc_exploration_marks(explorer->found, result.number))
            SC_PUSH(explorer->pointers, result.number);
    }
    /* Two paths meet here. */
    mark(explorer, reader.next, SC_MARK_LEADER);
}

static void follow_all(struct explorer *explorer)
{
    while (explorer->starts.count) {
        struct path path = {.address = explorer->starts.items[--explorer->starts.count]};
        follow_path(explorer, &path);
        while (explorer->paths.count) {
            path = explorer->paths.items[--explorer->paths.count];
            follow_path(explorer, &path);
        }
    }
}

/* Returns whether there are function symbols. */
static bool add_symbols(struct explorer *explorer)
{
    bool has_functions = false;
    for (size_t i = 0; i < explorer->program->symbol_count; i++) {
        const struct sc_symbol *symbol = &explorer->program->symbols[i];
        if (symbol->kind == SC_SYMBOL_FUNCTION) {
            has_functions = true;
            add_start(explorer, symbol->address, SC_MARK_ROOT | SC_MARK_CALLED);
            if (symbol->size)
                mark(explorer, symbol->address + symbol->size, SC_MARK_DOUBTFUL);
        } else if (symbol->kind == SC_SYMBOL_OBJECT || symbol->kind == SC_SYMBOL_DATA_MAPPING) {
            mark(explorer, symbol->address, SC_MARK_DOUBTFUL);
        }
    }
    return has_functions;
}

static void add_pointers_in_data(struct explorer *explorer)
{
    for (size_t i = 0; i < explorer->program->segment_count; i++) {
        const struct sc_segment *segment = &explorer->program->segments[i];
        for (uint32_t at = -segment->load_address % 4; at + 4 <= segment->file_bytes; at += 4) {
            uint32_t word = sc_load32(segment->bytes + at);
            if (!sc_exploration_marks(explorer->found, word))
                continue;
            const uint8_t *own = sc_exploration_marks(explorer->found, segment->load_address + at);
            if (!own || !(*own & SC_MARK_INSTRUCTION))
                SC_PUSH(explorer->pointers, word);
        }
    }
}

static bool looks_like_code(const struct sc_program *program, uint32_t address)
{
    struct sc_reader reader = {.program = program, .next = address};
    for (int i = 0; i < GUESS_MAX_INSTRUCTIONS && sc_reader_step(&reader); i++) {
        struct sc_transfer transfer = reader.transfer;
        if (sc_transfer_is_direct(transfer.kind) &&
            !sc_program_segment_at(program, transfer.target))
            return false;
        if (!sc_transfer_falls_through(transfer.kind) && !sc_transfer_is_call(transfer.kind))
            return transfer.kind != SC_TRANSFER_STOP;
    }
    return false;
}

/* A guess is never proof: what it finds is partitioned, but still travels in the data image. */
static void follow_pointers(struct explorer *explorer, bool may_guess)
{
    for (size_t i = 0; i < explorer->pointers.count; i++) {
        uint32_t pointer = explorer->pointers.items[i];
        bool is_new = mark(explorer, pointer, 0);
        if (!is_new || (may_guess && looks_like_code(explorer->program, pointer)))
            add_start(explorer, pointer, SC_MARK_INDIRECT | (is_new ? SC_MARK_CALLED : 0));
        follow_all(explorer);
    }
}

void sc_explore(struct sc_exploration *exploration, const struct sc_program *program,
                const sc_numbers *seeds)
{
    *exploration = (struct sc_exploration){.program = program};
    exploration->marks = sc_alloc(program->segment_count, sizeof(uint8_t *));
    for (size_t i = 0; i < program->segment_count; i++) {
        if (program->segments[i].is_executable)
            exploration->marks[i] = sc_alloc(program->segments[i].file_bytes / 2 + 1, 1);
    }
    struct explorer explorer = {.found = exploration, .program = program};
    bool has_functions = add_symbols(&explorer);
    add_start(&explorer, program->entry, SC_MARK_ROOT | SC_MARK_CALLED | SC_MARK_INDIRECT);
    follow_all(&explorer);
    /* Seeds come late, since a path from a function's start knows more of the registers. */
    for (size_t i = 0; i < seeds->count; i++) {
        add_start(&explorer, seeds->items[i], SC_MARK_ROOT);
        follow_all(&explorer);
    }
    add_pointers_in_data(&explorer);
    follow_pointers(&explorer, !has_functions);
    free(explorer.paths.items);
    free(explorer.starts.items);
    free(explorer.pointers.items);
}

void sc_exploration_free(struct sc_exploration *exploration)
{
    for (size_t i = 0; i < exploration->program->segment_count; i++)
        free(exploration->marks[i]);
    free(exploration->marks);
    free(exploration->tables.items);
    free(exploration->cases.items);
    sc_index_map_free(&exploration->table_of_jump);
}
