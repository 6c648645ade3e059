/* Reads straight-line code, one instruction at a time. */
#ifndef SC_DISCOVER_READER_H
#define SC_DISCOVER_READER_H

#include "planner/discover/isa_ops.h"

/* Start with `isa`, `program` and `next`. */
struct sc_reader {
    const struct sc_isa_ops *isa;
    const struct sc_program *program;
    sc_guest_address next;
    sc_guest_address address; /* of `instruction` */
    struct sc_instruction instruction, previous;
};

/* Returns false, and changes nothing, where there is no whole instruction. */
bool sc_reader_step(struct sc_reader *reader);

/* Whether control simply goes on after the instruction that was read last. */
static inline bool sc_reader_runs_on(const struct sc_reader *reader)
{
    return reader->instruction.transfer.kind == SC_TRANSFER_NONE;
}

#endif
