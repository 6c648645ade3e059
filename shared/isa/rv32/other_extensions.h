/* Tells the user which extension an illegal instruction comes from. */
#ifndef SC_ISA_RV32_OTHER_EXTENSIONS_H
#define SC_ISA_RV32_OTHER_EXTENSIONS_H

#include <stdint.h>

/* The name of the extension of an instruction that the decoder refuses, or else NULL. */
const char *sc_rv32_other_extension(uint32_t bits);

#endif
