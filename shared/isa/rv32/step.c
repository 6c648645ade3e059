#include "shared/isa/rv32/step.h"

#include <string.h>

#include "shared/isa/rv32/arithmetic.h"
#include "shared/isa/rv32/predecode.h"
#include "shared/machine/bus.h"

enum {
    OPCODE_MASK = 0x7f,
    OPCODE_SYSTEM = 0x73
};

void sc_step_end(struct sc_machine *machine, enum sc_guest_end reason, const char *message)
{
    if (!sc_machine_has_stopped(machine))
        machine->stop =
            (struct sc_guest_stop){.reason = reason, .pc = machine->cpu.pc, .message = message};
}

void sc_step_exit(struct sc_machine *machine, uint32_t status)
{
    sc_step_end(machine, SC_GUEST_EXITED, "the guest exited");
    machine->stop.exit_status = (int)(status & 0xff);
}

void sc_step_sleep(struct sc_machine *machine, sc_picoseconds deadline)
{
    sc_clock_sleep_until(&machine->clock, SC_MIN(deadline, machine->duration));
}

static sc_picoseconds wake_time(const struct sc_machine *machine)
{
    if (!(machine->csrs.mie & SC_RV32_TIMER_INTERRUPT))
        return SC_CLOCK_NEVER;
    return sc_timer_deadline(&machine->timer, &machine->clock);
}

sc_picoseconds sc_step_interrupt_time(const struct sc_machine *machine)
{
    return machine->csrs.mstatus & SC_RV32_MSTATUS_MIE ? wake_time(machine) : SC_CLOCK_NEVER;
}

void sc_machine_self_jump(struct sc_machine *machine)
{
    if (sc_step_interrupt_time(machine) != SC_CLOCK_NEVER)
        sc_machine_fault(machine, SC_GUEST_FAULT_INTERRUPT, 0);
    sc_step_end(machine, SC_GUEST_IDLE,
                "the guest jumps to itself, so the run ends; if main has returned, link with "
                "--crt0=semihost to get its exit status");
}

static void set_register(struct sc_machine *machine, uint32_t reg, uint32_t value)
{
    if (reg)
        machine->cpu.x[reg] = value;
}

static bool execute_csr(struct sc_machine *machine, struct sc_csrs *csrs, struct sc_insn insn)
{
    uint64_t mtime = sc_timer_mtime(&machine->timer, &machine->clock);
    struct sc_csr_inputs inputs = {
        .cycles = machine->clock.cycles + machine->clock.charged_cycles,
        .instructions = machine->cpu.instructions,
        .mtime = mtime,
        .is_timer_pending = mtime >= machine->timer.compare,
    };
    return sc_csr_execute(csrs, &inputs, insn, machine->cpu.x);
}

void sc_machine_csr(struct sc_machine *machine, uint32_t bits)
{
    bits = (bits & ~(uint32_t)OPCODE_MASK) | OPCODE_SYSTEM;
    if (!execute_csr(machine, &machine->csrs, sc_insn_decode(bits)))
        sc_machine_fault(machine, SC_GUEST_FAULT_ILLEGAL, bits);
}

static void step_csr(struct sc_machine *machine, const struct sc_code *code, struct sc_insn insn,
                     uint32_t bits)
{
    if (!code->tcache || (insn.imm != SC_RV32_MSCRATCH && insn.imm != SC_RV32_MEPC)) {
        sc_machine_csr(machine, bits);
        return;
    }
    uint32_t *x = machine->cpu.x;
    struct sc_csrs real = {.mscratch = x[SC_CPU_MSCRATCH], .mepc = x[SC_CPU_MEPC]};
    execute_csr(machine, &real, insn);
    x[SC_CPU_MSCRATCH] = real.mscratch;
    x[SC_CPU_MEPC] = real.mepc;
}

static void step_tcache_access(struct sc_machine *machine, struct sc_code *code,
                               struct sc_insn insn, uint32_t address)
{
    uint32_t offset = address - code->base, width = sc_op_width(insn.op), raw = 0;
    if ((uint64_t)offset + width > code->size) {
        sc_machine_fault(machine, SC_GUEST_FAULT_OUTSIDE_TCACHE, address);
    } else if (sc_op_class(insn.op) == SC_CLASS_STORE) {
        memcpy(code->tcache + offset, &machine->cpu.x[insn.rs2], width);
        sc_code_invalidate(code, offset, width);
    } else {
        memcpy(&raw, code->tcache + offset, width);
        set_register(machine, insn.rd, sc_rv32_extend(insn.op, raw));
    }
}

static void step_access(struct sc_machine *machine, struct sc_code *code, struct sc_insn insn)
{
    const uint32_t *x = machine->cpu.x;
    uint32_t address = x[insn.rs1] + (uint32_t)insn.imm, width = sc_op_width(insn.op), raw;
    if (sc_code_addresses_tcache(code, machine->cpu.pc - code->base, insn))
        step_tcache_access(machine, code, insn, address);
    else if (sc_op_class(insn.op) == SC_CLASS_STORE)
        sc_bus_store(machine, address, width, x[insn.rs2]);
    else if (sc_bus_load(machine, address, width, &raw))
        set_register(machine, insn.rd, sc_rv32_extend(insn.op, raw));
}

static uint32_t combine(enum sc_op op, uint32_t old, uint32_t operand)
{
    switch (op) {
    case SC_OP_AMOADD:
        return old + operand;
    case SC_OP_AMOXOR:
        return old ^ operand;
    case SC_OP_AMOAND:
        return old & operand;
    case SC_OP_AMOOR:
        return old | operand;
    case SC_OP_AMOMIN:
        return (uint32_t)SC_MIN((int32_t)old, (int32_t)operand);
    case SC_OP_AMOMAX:
        return (uint32_t)SC_MAX((int32_t)old, (int32_t)operand);
    case SC_OP_AMOMINU:
        return SC_MIN(old, operand);
    case SC_OP_AMOMAXU:
        return SC_MAX(old, operand);
    default:
        return operand;
    }
}

/* Only sc ends a reservation, so that a miss between lr and sc cannot starve their loop. */
static void step_store_conditional(struct sc_machine *machine, struct sc_insn insn,
                                   uint32_t address)
{
    uint32_t current;
    bool succeeds = machine->has_reservation && machine->reserved_address == address &&
                    sc_bus_read(machine, address, &current, 4) &&
                    current == machine->reserved_value &&
                    sc_bus_store(machine, address, 4, machine->cpu.x[insn.rs2]);
    machine->has_reservation = false;
    set_register(machine, insn.rd, !succeeds);
}

static void step_atomic(struct sc_machine *machine, struct sc_insn insn)
{
    uint32_t address = machine->cpu.x[insn.rs1], old;
    if (address % 4) {
        sc_machine_fault(machine, SC_GUEST_FAULT_MISALIGNED_ATOMIC, address);
    } else if (insn.op == SC_OP_SC) {
        step_store_conditional(machine, insn, address);
    } else if (sc_bus_load(machine, address, 4, &old)) {
        if (insn.op == SC_OP_LR) {
            machine->has_reservation = true;
            machine->reserved_address = address;
            machine->reserved_value = old;
        } else {
            sc_bus_store(machine, address, 4, combine(insn.op, old, machine->cpu.x[insn.rs2]));
        }
        set_register(machine, insn.rd, old);
    }
}

/* A branch or jal to itself, or to outside its stretch of code. */
static void step_transfer(struct sc_machine *machine, struct sc_insn insn)
{
    struct sc_cpu *cpu = &machine->cpu;
    bool is_taken = insn.op == SC_OP_JAL ||
                    sc_rv32_branch_is_taken(insn.op, cpu->x[insn.rs1], cpu->x[insn.rs2]);
    if (is_taken && insn.imm == 0) {
        sc_machine_self_jump(machine);
        return;
    }
    set_register(machine, insn.rd, cpu->pc + insn.length);
    sc_machine_retire(machine, is_taken ? (uint32_t)insn.imm : insn.length);
    sc_cpu_trace(cpu, cpu->pc);
}

static void step_wfi(struct sc_machine *machine, struct sc_insn insn)
{
    sc_picoseconds wake = wake_time(machine);
    if (wake == SC_CLOCK_NEVER) {
        sc_step_end(
            machine, SC_GUEST_IDLE,
            "the guest sleeps in wfi and nothing can wake it, so the run ends; to wake, set "
            "mtimecmp and mie.MTIE, and to exit from main, link with --crt0=semihost");
        return;
    }
    sc_machine_retire(machine, insn.length);
    sc_step_sleep(machine, wake);
}

static bool fetch(struct sc_machine *machine, const struct sc_code *code, uint32_t *bits)
{
    uint32_t pc = machine->cpu.pc;
    if (!sc_code_fetch(code, pc - code->base, bits))
        sc_machine_fault(
            machine, code->tcache ? SC_GUEST_FAULT_OUTSIDE_TCACHE : SC_GUEST_FAULT_WILD_JUMP, pc);
    else if (code->origin && sc_memory_code_was_written(code->origin, pc, sc_insn_length(*bits)))
        sc_machine_fault(machine, SC_GUEST_FAULT_WRITTEN_CODE, pc);
    return !sc_machine_has_stopped(machine);
}

enum sc_step_result sc_step(struct sc_machine *machine, struct sc_code *code)
{
    uint32_t bits = 0;
    if (!fetch(machine, code, &bits))
        return SC_STEP_DONE;
    struct sc_insn insn = sc_insn_decode(bits);
    switch (sc_op_class(insn.op)) {
    case SC_CLASS_LOAD:
    case SC_CLASS_STORE:
        step_access(machine, code, insn);
        break;
    case SC_CLASS_ATOMIC:
        step_atomic(machine, insn);
        break;
    case SC_CLASS_CSR:
        step_csr(machine, code, insn, bits);
        break;
    case SC_CLASS_BRANCH:
    case SC_CLASS_JAL:
        step_transfer(machine, insn);
        return SC_STEP_DONE;
    default:
        if (insn.op != SC_OP_WFI) {
            machine->trap_bits = bits;
            return SC_STEP_TRAP;
        }
        step_wfi(machine, insn);
        return SC_STEP_SLEPT;
    }
    if (!sc_machine_has_stopped(machine))
        sc_machine_retire(machine, insn.length);
    return SC_STEP_DONE;
}
