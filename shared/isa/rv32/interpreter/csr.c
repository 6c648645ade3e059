#include "shared/isa/rv32/interpreter/csr.h"

#include "shared/base/alloc.h"

enum {
    MISA = 0x301,
    MISA_RV32IMAC = 0x40001105,
    MCYCLE = 0xb00,
    MINSTRET = 0xb02,
    CYCLE = 0xc00,
    TIME = 0xc01,
    INSTRET = 0xc02,
    HIGH_HALF = 0x80, /* added to a counter's number */
};

/* CSRs that start-up code touches, for features that the device lacks. */
static bool is_always_zero(uint32_t number)
{
    static const struct {
        uint16_t first, last;
    } ranges[] = {
        {0x180, 0x180}, /* satp */
        {0x302, 0x303}, /* medeleg, mideleg */
        {0x306, 0x306}, /* mcounteren */
        {0x310, 0x310}, /* mstatush */
        {0x320, 0x33f}, /* mcountinhibit, events */
        {0x3a0, 0x3ef}, /* memory protection */
        {0xb03, 0xb1f}, /* event counters */
        {0xb83, 0xb9f}, /* their high halves */
        {0xf11, 0xf15}, /* identity, mhartid included */
    };
    for (size_t i = 0; i < SC_COUNT(ranges); i++)
        if (number >= ranges[i].first && number <= ranges[i].last)
            return true;
    return false;
}

static uint32_t half_position(uint32_t number)
{
    return number & HIGH_HALF ? 32 : 0;
}

static bool read_counter(const struct sc_csrs *csrs, const struct sc_csr_inputs *inputs,
                         uint32_t number, uint32_t *value)
{
    uint64_t count;
    switch (number & ~(uint32_t)HIGH_HALF) {
    case CYCLE:
    case MCYCLE:
        count = inputs->cycles + csrs->cycle_offset;
        break;
    case INSTRET:
    case MINSTRET:
        count = inputs->instructions + csrs->instret_offset;
        break;
    case TIME:
        count = inputs->mtime;
        break;
    default:
        return false;
    }
    *value = (uint32_t)(count >> half_position(number));
    return true;
}

static bool read_computed(const struct sc_csrs *csrs, const struct sc_csr_inputs *inputs,
                          uint32_t number, uint32_t *value)
{
    *value = 0;
    if (number == MISA)
        *value = MISA_RV32IMAC;
    else if (number == SC_RV32_MIP)
        *value = inputs->mip;
    else
        return read_counter(csrs, inputs, number, value) || is_always_zero(number);
    return true;
}

static void write_computed(struct sc_csrs *csrs, uint32_t number, uint32_t old, uint32_t value)
{
    uint64_t change = ((uint64_t)value - old) << half_position(number);
    if ((number & ~(uint32_t)HIGH_HALF) == MCYCLE)
        csrs->cycle_offset += change;
    else if ((number & ~(uint32_t)HIGH_HALF) == MINSTRET)
        csrs->instret_offset += change;
}

bool sc_csr_execute(struct sc_csrs *csrs, const struct sc_csr_inputs *inputs, struct sc_insn insn,
                    uint32_t *x)
{
    if (sc_op_class(insn.op) != SC_CLASS_CSR)
        return false;
    uint32_t number = (uint32_t)insn.imm, writable, old;
    uint32_t *plain = sc_rv32_trap_csr(&csrs->trap, number, &writable);
    if (plain)
        old = *plain;
    else if (!read_computed(csrs, inputs, number, &old))
        return false;

    bool replaces = insn.op == SC_OP_CSRRW || insn.op == SC_OP_CSRRWI;
    bool sets = insn.op == SC_OP_CSRRS || insn.op == SC_OP_CSRRSI;
    if (replaces || insn.rs1 || insn.csr_imm) {
        if (number >> 10 == 3) /* read-only */
            return false;
        uint32_t operand = x[insn.rs1] | insn.csr_imm;
        uint32_t value = replaces ? operand : sets ? old | operand : old & ~operand;
        if (plain)
            *plain = value & writable;
        else
            write_computed(csrs, number, old, value);
    }
    if (insn.rd)
        x[insn.rd] = old;
    return true;
}
