#include "planner/profile/access_log.h"

#include "shared/native/native.h"

/* The gaps between samples grow with the run, so a long one costs hardly more than a short one. */
enum {
    SAMPLE_INSTRUCTIONS = 16,
    SHORTEST_GAP = 101,
    RUN_PER_GAP = 512,
};

static bool step(struct sc_access_log *log, struct sc_native *native)
{
    const struct sc_machine *machine = &native->machine;
    struct sc_coming_access access;
    if (machine->cpu.ops->coming_access(machine, native->program, &access))
        SC_PUSH(log->accesses,
                (struct sc_logged_access){machine->cpu.pc, access.guest_address,
                                          sc_machine_register(machine, SC_ROLE_STACK_POINTER),
                                          access.is_write, access.writes_nonzero,
                                          access.is_through_stack_pointer});
    if (machine->cpu.instructions < log->whole_instructions)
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
