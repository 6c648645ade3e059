/* The instructions of a loaded RV32 program. */
#ifndef SC_ISA_RV32_FETCH_H
#define SC_ISA_RV32_FETCH_H

#include "shared/elf/program.h"
#include "shared/isa/rv32/insn.h"

/*
 * Code lies in the file bytes of executable segments, at their load address, and in those of RAM
 * segments, at their run address. These two give the instruction at an even address there, or
 * return false if no whole one is there.
 */
bool sc_program_fetch_bits(const struct sc_program *program, uint32_t address, uint32_t *bits);
bool sc_program_fetch(const struct sc_program *program, uint32_t address, struct sc_insn *insn);

/* True if the three instructions of a semihosting call start at `address`. */
bool sc_program_is_semihost_call(const struct sc_program *program, uint32_t address);

/* Whether any halfword of the code starts an mret. */
bool sc_program_has_mret(const struct sc_program *program);

#endif
