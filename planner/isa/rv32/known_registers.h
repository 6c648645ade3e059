/* What is known of the registers along one path: enough to find jump tables and code pointers. */
#ifndef SC_ISA_RV32_KNOWN_REGISTERS_H
#define SC_ISA_RV32_KNOWN_REGISTERS_H

#include "shared/isa/rv32/insn.h"

enum sc_value_kind {
    SC_VALUE_UNKNOWN,
    SC_VALUE_CONSTANT,
    SC_VALUE_INDEX,  /* below `length` */
    SC_VALUE_OFFSET, /* an index times four */
    SC_VALUE_SLOT,   /* `number` plus an offset */
    SC_VALUE_CASE,   /* `addend` plus a word from the table at `number` */
};

struct sc_value {
    enum sc_value_kind kind;
    uint32_t number;
    uint32_t length; /* of the table; 0 if unknown */
    uint32_t addend;
};

struct sc_values {
    struct sc_value registers[32];
};

/* Applies an instruction that is not a conditional branch. */
void sc_values_step(struct sc_values *values, uint32_t address, struct sc_insn insn);

/* Learns a bound from one outcome of a conditional branch. */
void sc_values_branch(struct sc_values *values, struct sc_insn insn, bool taken);

/* Forgets the registers that a call may change. */
void sc_values_call(struct sc_values *values);

#endif
