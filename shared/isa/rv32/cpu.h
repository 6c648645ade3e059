/* The emulated core and its run loop, which handles the common instructions at speed. */
#ifndef SC_ISA_RV32_CPU_H
#define SC_ISA_RV32_CPU_H

#include "shared/machine/memory.h"

/* Slots after the 32 registers, so that the run loop can treat them as registers. */
enum {
    SC_CPU_DISCARD = 32, /* takes results meant for x0 */
    SC_CPU_MSCRATCH,     /* the real CSRs under code in a tcache */
    SC_CPU_MEPC,
    SC_CPU_SLOTS,
};

struct sc_code;

/* Collects the address that follows each branch, jal and jalr. */
struct sc_trace_buffer {
    uint32_t *next, *end;
    void (*flush)(void *context); /* called when it is full; moves `next` back */
    void *context;
};

struct sc_cpu {
    uint32_t x[SC_CPU_SLOTS]; /* x[0] must stay zero */
    uint32_t pc;
    uint32_t jump_source;       /* of the last jump that left its stretch of code */
    uint64_t instructions;      /* retired */
    uint64_t slow_instructions; /* those of them that were fetched from slow memory */
    struct sc_trace_buffer trace;
};

/*
 * Runs from the pc, which must lie in `code`, until it has retired `limit` instructions (at most
 * 2^62) or the pc leaves `code`. Returns true if it stopped early at an instruction that it leaves
 * to the caller: a rare one, one that cannot be fetched, or an access that `memory` refused.
 */
bool sc_cpu_run(struct sc_cpu *cpu, struct sc_code *code, struct sc_memory *memory, uint64_t limit);

/* Adds an address to the trace, if there is one. */
static inline void sc_cpu_trace(struct sc_cpu *cpu, uint32_t address)
{
    if (!cpu->trace.next)
        return;
    *cpu->trace.next++ = address;
    if (cpu->trace.next == cpu->trace.end)
        cpu->trace.flush(cpu->trace.context);
}

#endif
