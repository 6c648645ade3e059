/* Trapped instructions: service words on a device, and the guest's own in a native run. */
#ifndef SC_ISA_RV32_INTERPRETER_TRAPS_H
#define SC_ISA_RV32_INTERPRETER_TRAPS_H

#include "shared/machine/machine.h"

/* Makes the system call that the registers describe. It leaves the pc and the counts alone. */
void sc_rv32_ecall(struct sc_machine *machine);

/* Each is the member of sc_cpu_ops with that name. */
bool sc_rv32_is_exit(const uint8_t *code);
enum sc_trapped_word sc_rv32_classify_trap(uint32_t word);
void sc_rv32_serve_word(struct sc_machine *machine, uint32_t word);
void sc_rv32_read_frame(struct sc_machine *machine, struct sc_trap_frame *frame);
void sc_rv32_write_frame(struct sc_machine *machine, const struct sc_trap_frame *frame);
void sc_rv32_note_handler(struct sc_machine *machine);
void sc_rv32_serve_instruction(struct sc_machine *machine, const struct sc_program *program);

#endif
