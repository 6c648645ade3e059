/*
 * The instruction set for a core that runs a guest's handlers. Beside all of isa.h it defines:
 *
 *   struct sc_trap_state                       the guest's copies of the registers for traps
 *   sc_isa_is_unmasked, _set_unmasked,         what those say
 *   sc_isa_enabled, _has_set_vector, _vector
 *   sc_isa_enter_trap, _leave_trap             how a trap and its return change them
 *   sc_isa_serve_trap_csr                      carries out a word that reads or writes one
 *   sc_isa_guest_word, sc_isa_flow             what a word asks for; where an instruction leads
 *   sc_isa_plain_bytes                         a quick test for most that lead nowhere
 *   sc_isa_follows_sleep                       whether the one before waits for an interrupt
 *   sc_isa_is_interrupt, _interrupt_cause,     causes
 *   SC_ISA_CAUSE_*
 *   SC_ISA_STOP                                a halfword that traps
 */
#ifndef SC_CACHE_ARCH_HANDLERS_H
#define SC_CACHE_ARCH_HANDLERS_H

#include "shared/cache/arch/rv32/handlers.h"

#endif
