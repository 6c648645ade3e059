#include "planner/profile/access_log.h"

#include "planner/isa/choose.h"
#include "shared/machine/native.h"

/* The gaps between samples grow with the run, so a long one costs hardly more than a short one. */
enum {
    SAMPLE_INSTRUCTIONS = 16,
    SHORTEST_GAP = 101,
    RUN_PER_GAP = 512,
};

static bool step(const struct sc_isa_ops *isa, struct sc_access_log *log, struct sc_native *native)
{
    struct sc_logged_access access;
    if (isa->next_access(native, &access))
        SC_PUSH(log->accesses, access);
    if (native->machine.cpu.instructions < log->whole_instructions)
        log->whole_count = log->accesses.count;
    return sc_native_run(native, 1);
}

bool sc_access_log_run(struct sc_access_log *log, struct sc_native *native, uint64_t slice)
{
    const struct sc_isa_ops *isa = sc_isa_ops_for(native->program);
    const uint64_t *instructions = &native->machine.cpu.instructions;
    for (uint64_t end = *instructions + slice; *instructions < end;) {
        for (uint32_t i = 0; i < SAMPLE_INSTRUCTIONS; i++) {
            if (!step(isa, log, native))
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
