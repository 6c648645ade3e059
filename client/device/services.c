#include "client/device/services.h"

#include "shared/cache/arch/rv32/exits.h"
#include "shared/cache/format.h"

enum {
    SERVICE_WORD_BYTES = 4,
    FUNCT3_MASK = 0x7000
};

void sc_service_serve(struct sc_machine *machine, uint32_t word)
{
    if (word & FUNCT3_MASK) {
        sc_machine_csr(machine, word);
        return;
    }
    switch (word >> 20) {
    case SC_SERVICE_ECALL:
        sc_machine_ecall(machine);
        break;
    case SC_SERVICE_SEMIHOSTING:
        sc_machine_semihost(machine);
        break;
    case SC_SERVICE_BREAKPOINT:
        sc_machine_fault(machine, SC_GUEST_FAULT_BREAKPOINT, 0);
        break;
    case SC_SERVICE_JUMP_TO_SELF:
        sc_machine_self_jump(machine);
        break;
    default:
        sc_machine_fault(machine, SC_GUEST_FAULT_ILLEGAL, 0);
        break;
    }
}

void sc_service_retire(struct sc_machine *machine)
{
    if (machine->stop.reason != SC_GUEST_FAULT)
        sc_machine_retire(machine, SERVICE_WORD_BYTES);
}

void sc_service_run(struct sc_machine *machine, uint32_t word)
{
    sc_service_serve(machine, word);
    sc_service_retire(machine);
}
