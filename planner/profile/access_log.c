#include "planner/profile/access_log.h"

#include "shared/isa/rv32/fetch.h"
#include "shared/machine/native.h"

/* The gaps between samples grow with the run, so a long one costs hardly more than a short one. */
enum {
    SAMPLE_INSTRUCTIONS = 16,
    SHORTEST_GAP = 101,
    RUN_PER_GAP = 512,
};

static bool step(struct sc_access_log *log, struct sc_native *native)
{
    const struct sc_cpu *cpu = &native->machine.cpu;
    struct sc_insn insn;
    if (sc_program_fetch(native->program, cpu->pc, &insn) && sc_op_width(insn.op))
        SC_PUSH(log->accesses,
                (struct sc_logged_access){cpu->pc, cpu->x[insn.rs1] + (uint32_t)insn.imm,
                                          cpu->x[SC_REG_SP], sc_op_class(insn.op) != SC_CLASS_LOAD,
                                          cpu->x[insn.rs2] != 0, insn.rs1 == SC_REG_SP});
    if (cpu->instructions < log->whole_instructions)
        log->whole_count = log->accesses.count;
    return sc_native_run(native, 1);
}

bool sc_access_log_run(struct sc_access_log *log, struct sc_native *native, uint64_t slice)
{
    const uint64_t *instructions = &native->machine.cpu.instructions;
    for (uint64_t end = *instructions + slice; *instructions < end;) {
        for (uint32_t i = 0; i < SAMPLE_INSTRUCTIONS; i++) {
            if (!step(log, native))
                return false;
        }
        if (*instructions < log->whole_instructions)
            continue;
        uint64_t gap_end = *instructions + SHORTEST_GAP + *instructions / RUN_PER_GAP;
        while (*instructions < gap_end) {
            if (!sc_native_run(native, gap_end - *instructions))
                return false;
        }
    }
    return true;
}
