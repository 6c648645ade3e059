/* Where RAM functions may run, and where they may not. */
#ifndef SC_ELF_RAM_CODE_H
#define SC_ELF_RAM_CODE_H

#include "shared/elf/program.h"

/* Fills `ram_code` from the segments. */
void sc_program_find_ram_code(struct sc_program *program);

/* Whether a segment is copied to `address`, but shares its run addresses with another. */
bool sc_program_has_overlay_at(const struct sc_program *program, uint32_t address);

#endif
