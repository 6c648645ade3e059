/*
 * Picks the table for coded partitions. Only RV32 has one, so a core for another instruction set
 * is built without SC_CORE_DECODER. The headers define:
 *
 *   sc_code_shapes, sc_code_forms       as in shared/cache/code_format.h
 *   sc_code_starts, sc_code_bytes       each prefix code: its shape, and then for each length from
 *                                       1 up a count and so many symbols
 *   SC_CODE_FORMS, _FIRST_LONG_FORM     the forms from that one on make 4 bytes, the others 2
 *   SC_CODE_FORM_CODES                  the codes below it are for the numbers of forms
 *   SC_CODE_START, _LISTED_START        the code for a body's first form
 *   sc_isa_code_guess, _remembered      a field's likely value, and what its history keeps
 */
#ifndef SC_CACHE_ARCH_CODE_TABLE_H
#define SC_CACHE_ARCH_CODE_TABLE_H

#include "shared/cache/arch/rv32/code_guesses.h"
#include "shared/cache/arch/rv32/code_table.h"

#endif
