/* The registers in which an RV32 guest passes a system call and gets its result. */
#include "shared/machine/calls.h"

void sc_machine_ecall(struct sc_machine *machine)
{
    uint32_t *x = machine->cpu.x;
    uint32_t number = x[machine->is_rv32e ? SC_REG_T0 : SC_REG_A7];
    x[SC_REG_A0] = sc_machine_call_linux(machine, number, &x[SC_REG_A0], x[SC_REG_SP]);
}

void sc_machine_semihost(struct sc_machine *machine)
{
    uint32_t *x = machine->cpu.x;
    x[SC_REG_A0] = sc_machine_call_semihosting(machine, x[SC_REG_A0], x[SC_REG_A1]);
}
