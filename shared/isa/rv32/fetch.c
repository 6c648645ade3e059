#include "shared/isa/rv32/fetch.h"

#include <string.h>

bool sc_program_fetch_bits(const struct sc_program *program, uint32_t address, uint32_t *bits)
{
    const struct sc_segment *segment = sc_program_code_at(program, address);
    if (!segment || address & 1)
        return false;
    uint32_t offset = address - segment->load_address;
    uint32_t length = sc_insn_length(segment->bytes[offset]);
    if (length > segment->file_bytes - offset)
        return false;
    *bits = 0;
    for (uint32_t i = 0; i < length; i++)
        *bits |= (uint32_t)segment->bytes[offset + i] << 8 * i;
    return true;
}

bool sc_program_fetch(const struct sc_program *program, uint32_t address, struct sc_insn *insn)
{
    uint32_t bits;
    if (!sc_program_fetch_bits(program, address, &bits))
        return false;
    *insn = sc_insn_decode(bits);
    return true;
}

bool sc_program_is_semihost_call(const struct sc_program *program, uint32_t address)
{
    static const uint32_t call[] = {SC_SEMIHOST_BEFORE, SC_SEMIHOST_EBREAK, SC_SEMIHOST_AFTER};
    for (uint32_t i = 0; i < 3; i++) {
        uint32_t bits;
        if (!sc_program_fetch_bits(program, address + 4 * i, &bits) || bits != call[i])
            return false;
    }
    return true;
}

static bool is_in_object(const struct sc_program *program, uint32_t address)
{
    const struct sc_symbol *symbol = sc_program_name_at(program, address);
    return symbol && symbol->kind == SC_SYMBOL_OBJECT && symbol->size;
}

static bool holds_mret(const struct sc_program *program, const struct sc_segment *segment)
{
    static const uint8_t mret[] = {0x73, 0x00, 0x20, 0x30};
    for (uint32_t at = segment->load_address % 2; at + sizeof mret <= segment->file_bytes;
         at += 2) {
        if (memcmp(segment->bytes + at, mret, sizeof mret) == 0 &&
            (segment->is_executable || !is_in_object(program, segment->load_address + at)))
            return true;
    }
    return false;
}

bool sc_program_has_mret(const struct sc_program *program)
{
    for (size_t i = 0; i < program->segment_count; i++) {
        if (program->segments[i].is_executable && holds_mret(program, &program->segments[i]))
            return true;
    }
    for (size_t i = 0; i < program->ram_code_count; i++) {
        if (holds_mret(program, &program->ram_code[i].segment))
            return true;
    }
    return false;
}
