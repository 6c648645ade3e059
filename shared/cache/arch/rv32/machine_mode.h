/* Machine mode as a guest sees it, whether the interpreter or the core provides it. */
#ifndef SC_CACHE_ARCH_RV32_MACHINE_MODE_H
#define SC_CACHE_ARCH_RV32_MACHINE_MODE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "shared/cache/inline.h"

enum {
    SC_RV32_MSTATUS = 0x300,
    SC_RV32_MIE = 0x304,
    SC_RV32_MTVEC = 0x305,
    SC_RV32_MSCRATCH = 0x340,
    SC_RV32_MEPC = 0x341,
    SC_RV32_MCAUSE = 0x342,
    SC_RV32_MTVAL = 0x343,
    SC_RV32_MIP = 0x344,
};

enum {
    SC_RV32_MSTATUS_MIE = 1 << 3,
    SC_RV32_MSTATUS_MPIE = 1 << 7,
    SC_RV32_MSTATUS_MPP = 3 << 11,
    SC_RV32_MSTATUS_WRITABLE = SC_RV32_MSTATUS_MIE | SC_RV32_MSTATUS_MPIE | SC_RV32_MSTATUS_MPP,
    SC_RV32_MTVEC_MODE = 3,
    SC_RV32_MTVEC_VECTORED = 1,
};

/* Values of mcause. An interrupt's code is also its bit in mie and mip. */
#define SC_RV32_CAUSE_INTERRUPT 0x80000000u
enum {
    SC_RV32_CAUSE_FETCH = 1,
    SC_RV32_CAUSE_ILLEGAL = 2,
    SC_RV32_CAUSE_BREAKPOINT = 3,
    SC_RV32_CAUSE_MISALIGNED_LOAD = 4,
    SC_RV32_CAUSE_LOAD = 5,
    SC_RV32_CAUSE_MISALIGNED_STORE = 6,
    SC_RV32_CAUSE_STORE = 7,
    SC_RV32_CAUSE_ECALL = 11,

    SC_RV32_SOFTWARE_INTERRUPT = 3,
    SC_RV32_TIMER_INTERRUPT = 7,
    SC_RV32_EXTERNAL_INTERRUPT = 11,
    SC_RV32_MIE_WRITABLE = 1 << SC_RV32_SOFTWARE_INTERRUPT | 1 << SC_RV32_TIMER_INTERRUPT |
                           1 << SC_RV32_EXTERNAL_INTERRUPT,
};

/* All zeros is the state after reset. The first four are in the order of their numbers. */
struct sc_trap_state {
    uint32_t mscratch, mepc, mcause, mtval, mstatus, mtvec, mie;
};

/* Where the CSR with that number is kept, and which of its bits exist; NULL if it is not here. */
static inline uint32_t *sc_rv32_trap_csr(struct sc_trap_state *state, uint32_t number,
                                         uint32_t *writable)
{
    *writable = UINT32_MAX;
    switch (number) {
    case SC_RV32_MSTATUS:
        *writable = SC_RV32_MSTATUS_WRITABLE;
        return &state->mstatus;
    case SC_RV32_MIE:
        *writable = SC_RV32_MIE_WRITABLE;
        return &state->mie;
    case SC_RV32_MEPC:
        *writable = ~1u;
        return &state->mepc;
    case SC_RV32_MTVEC:
        return &state->mtvec;
    case SC_RV32_MSCRATCH:
        return &state->mscratch;
    case SC_RV32_MCAUSE:
        return &state->mcause;
    case SC_RV32_MTVAL:
        return &state->mtval;
    default:
        return NULL;
    }
}

/* The cause that comes first among some bits of mip, of which at least one is set. */
SC_INLINE uint32_t sc_isa_interrupt_cause(uint32_t pending)
{
    uint32_t code = pending >> SC_RV32_EXTERNAL_INTERRUPT & 1   ? SC_RV32_EXTERNAL_INTERRUPT
                    : pending >> SC_RV32_SOFTWARE_INTERRUPT & 1 ? SC_RV32_SOFTWARE_INTERRUPT
                                                                : SC_RV32_TIMER_INTERRUPT;
    return SC_RV32_CAUSE_INTERRUPT | code;
}

/* The address of the handler for a cause. */
SC_INLINE uint32_t sc_isa_vector(const struct sc_trap_state *state, uint32_t cause)
{
    bool is_vectored = state->mtvec & SC_RV32_MTVEC_VECTORED && cause & SC_RV32_CAUSE_INTERRUPT;
    return (state->mtvec & ~(uint32_t)SC_RV32_MTVEC_MODE) + (is_vectored ? 4 * cause : 0);
}

/* Takes a trap at `address`, and returns the handler's. */
SC_INLINE uint32_t sc_isa_enter_trap(struct sc_trap_state *state, uint32_t cause, uint32_t address,
                                     uint32_t value)
{
    state->mepc = address;
    state->mcause = cause;
    state->mtval = value;
    state->mstatus =
        SC_RV32_MSTATUS_MPP | (state->mstatus & SC_RV32_MSTATUS_MIE ? SC_RV32_MSTATUS_MPIE : 0);
    return sc_isa_vector(state, cause);
}

/* mret. Returns where it leads. MPP is cleared as on a chip with user mode, but has no effect. */
static inline uint32_t sc_isa_leave_trap(struct sc_trap_state *state)
{
    state->mstatus =
        SC_RV32_MSTATUS_MPIE | (state->mstatus & SC_RV32_MSTATUS_MPIE ? SC_RV32_MSTATUS_MIE : 0);
    return state->mepc;
}

#endif
