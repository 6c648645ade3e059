#include "shared/isa/rv32/interpreter/traps.h"
#include "shared/isa/rv32/other_extensions.h"

#include "shared/cache/arch/rv32/data_checks.h"
#include "shared/cache/step_counts.h"
#include "shared/isa/rv32/fetch.h"
#include "shared/isa/rv32/interpreter/hart.h"
#include "shared/isa/rv32/interpreter/step.h"
#include "shared/machine/calls.h"
#include "shared/machine/devices/table.h"

enum {
    FUNCT3_MASK = 0x7000
};

bool sc_rv32_is_exit(const uint8_t *code)
{
    return (code[0] & SC_OPCODE_MASK) == SC_EXIT_OPCODE;
}

enum sc_trapped_word sc_rv32_classify_trap(uint32_t word)
{
    if ((word & SC_OPCODE_MASK) != SC_SERVICE_OPCODE)
        return SC_TRAPPED_FOR_CORE;
    if (word == SC_TRAP_ACCESS)
        return SC_TRAPPED_DATA_ACCESS;
    if (word == SC_TRAP_STACK)
        return SC_TRAPPED_DATA_STACK;
    if (word == SC_TRAP_CHANGES_GP)
        return SC_TRAPPED_BORROWED_CHANGE;
    if (word == sc_service_make(SC_SERVICE_ECALL) ||
        word == sc_service_make(SC_SERVICE_SEMIHOSTING))
        return SC_TRAPPED_GUEST_CALL;
    return word == sc_service_make(SC_SERVICE_JUMP_TO_SELF) ? SC_TRAPPED_SELF_JUMP
                                                            : SC_TRAPPED_SERVICE;
}

void sc_rv32_ecall(struct sc_machine *machine)
{
    struct sc_hart *hart = sc_hart_of(machine);
    uint32_t *x = hart->x, number = x[hart->is_rv32e ? SC_REG_T0 : SC_REG_A7];
    x[SC_REG_A0] = sc_machine_call_linux(machine, number, &x[SC_REG_A0], x[SC_REG_SP]);
}

static void call_semihosting(struct sc_machine *machine)
{
    uint32_t *x = sc_hart_of(machine)->x;
    x[SC_REG_A0] = sc_machine_call_semihosting(machine, x[SC_REG_A0], x[SC_REG_A1]);
}

void sc_rv32_serve_word(struct sc_machine *machine, uint32_t word)
{
    if (word & FUNCT3_MASK) {
        SC_COUNT_STEPS(CSR, 1);
        sc_rv32_guest_csr(machine, word);
        return;
    }
    switch (word >> 20) {
    case SC_SERVICE_ECALL:
        sc_rv32_ecall(machine);
        break;
    case SC_SERVICE_SEMIHOSTING:
        call_semihosting(machine);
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

static uint32_t raised_cause(struct sc_machine *machine)
{
    static const uint8_t causes[] = {
        [SC_RAISED_NONE] = SC_RV32_CAUSE_ILLEGAL, /* any word that traps in a tcache */
        [SC_RAISED_FETCH] = SC_RV32_CAUSE_FETCH,
        [SC_RAISED_ILLEGAL] = SC_RV32_CAUSE_ILLEGAL,
        [SC_RAISED_BREAKPOINT] = SC_RV32_CAUSE_BREAKPOINT,
        [SC_RAISED_MISALIGNED_LOAD] = SC_RV32_CAUSE_MISALIGNED_LOAD,
        [SC_RAISED_LOAD] = SC_RV32_CAUSE_LOAD,
        [SC_RAISED_MISALIGNED_STORE] = SC_RV32_CAUSE_MISALIGNED_STORE,
        [SC_RAISED_STORE] = SC_RV32_CAUSE_STORE,
        [SC_RAISED_CALL] = SC_RV32_CAUSE_ECALL,
    };
    if (machine->raised.kind != SC_RAISED_INTERRUPT)
        return causes[machine->raised.kind];
    return sc_isa_interrupt_cause(sc_peripherals_raised(&machine->peripherals, &machine->clock,
                                                        sc_hart_of(machine)->csrs.trap.mie));
}

void sc_rv32_read_frame(struct sc_machine *machine, struct sc_trap_frame *frame)
{
    struct sc_hart *hart = sc_hart_of(machine);
    frame->x = hart->x;
    frame->pc = machine->cpu.pc;
    frame->cause = raised_cause(machine);
    frame->is_unmasked = hart->csrs.trap.mstatus & SC_RV32_MSTATUS_MIE;
}

void sc_rv32_write_frame(struct sc_machine *machine, const struct sc_trap_frame *frame)
{
    struct sc_trap_state *real = &sc_hart_of(machine)->csrs.trap;
    machine->cpu.pc = frame->pc;
    real->mstatus = frame->is_unmasked ? SC_RV32_MSTATUS_MIE : 0;
    real->mie = frame->enabled;
}

void sc_rv32_note_handler(struct sc_machine *machine)
{
    sc_hart_of(machine)->has_reservation = false;
}

static void enter_handler(struct sc_machine *machine)
{
    struct sc_hart *hart = sc_hart_of(machine);
    struct sc_cpu *cpu = &machine->cpu;
    uint32_t cause = raised_cause(machine);
    bool is_interrupt = machine->raised.kind == SC_RAISED_INTERRUPT;
    if (!is_interrupt && cpu->pc == sc_isa_vector(&hart->csrs.trap, cause)) {
        sc_machine_fault(machine, SC_GUEST_FAULT_BAD_VECTOR, 0);
        return;
    }
    machine->interrupts += is_interrupt;
    sc_rv32_note_handler(machine);
    cpu->jump_source = cpu->pc;
    cpu->pc = sc_isa_enter_trap(&hart->csrs.trap, cause, cpu->pc,
                                is_interrupt ? 0 : machine->raised.value);
    sc_rv32_trace_event(machine, is_interrupt ? SC_EVENT_INTERRUPT : SC_EVENT_EXCEPTION,
                        cpu->jump_source, cpu->pc);
}

static void leave_handler(struct sc_machine *machine)
{
    struct sc_cpu *cpu = &machine->cpu;
    cpu->jump_source = cpu->pc;
    sc_machine_retire(machine, sc_isa_leave_trap(&sc_hart_of(machine)->csrs.trap) - cpu->pc);
    sc_rv32_trace_event(machine, SC_EVENT_TRAP_RETURN, cpu->jump_source, cpu->pc);
}

static void refuse_instruction(struct sc_machine *machine)
{
    if (sc_machine_raise(machine, SC_RAISED_ILLEGAL, machine->trap_bits))
        return;
    sc_machine_fault(machine, SC_GUEST_FAULT_ILLEGAL, machine->trap_bits);
    machine->stop.extension = sc_rv32_other_extension(machine->trap_bits);
}

static void carry_out(struct sc_machine *machine, const struct sc_program *program)
{
    struct sc_insn insn = sc_insn_decode(machine->trap_bits);
    if (insn.op == SC_OP_MRET) {
        leave_handler(machine);
        return;
    }
    if (insn.op == SC_OP_ECALL) {
        if (!sc_machine_raise(machine, SC_RAISED_CALL, 0))
            sc_rv32_ecall(machine);
    } else if (insn.op != SC_OP_EBREAK) {
        refuse_instruction(machine);
    } else if (sc_program_is_semihost_call(program, machine->cpu.pc - 4)) {
        call_semihosting(machine);
    } else if (!sc_machine_raise(machine, SC_RAISED_BREAKPOINT, 0)) {
        sc_machine_fault(machine, SC_GUEST_FAULT_BREAKPOINT, machine->trap_bits);
    }
    if (machine->stop.reason != SC_GUEST_FAULT && !machine->raised.kind)
        sc_machine_retire(machine, insn.length);
}

void sc_rv32_serve_instruction(struct sc_machine *machine, const struct sc_program *program)
{
    if (!machine->raised.kind)
        carry_out(machine, program);
    if (machine->raised.kind)
        enter_handler(machine);
}
