/* The state of an emulated RV32 processor. */
#ifndef SC_ISA_RV32_INTERPRETER_HART_H
#define SC_ISA_RV32_INTERPRETER_HART_H

#include "shared/isa/rv32/interpreter/csr.h"
#include "shared/machine/devices/timer.h"
#include "shared/machine/machine.h"

/* Slots after the 32 registers, so that the run loop can treat them as registers. */
enum {
    SC_HART_DISCARD = 32, /* takes results meant for x0 */
    SC_HART_MSCRATCH,     /* the real CSRs under code in a tcache */
    SC_HART_MEPC,
    SC_HART_SLOTS,
};

struct sc_hart {
    uint32_t x[SC_HART_SLOTS]; /* x[0] must stay zero */
    struct sc_csrs csrs;       /* the guest's */
    struct sc_timer *timer;    /* the machine's, which some CSRs show */
    bool is_rv32e;
    bool has_reservation;
    uint32_t reserved_address, reserved_value;
};

static inline struct sc_hart *sc_hart_of(const struct sc_machine *machine)
{
    return machine->cpu.state;
}

#endif
