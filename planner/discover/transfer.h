/* Where control goes after an instruction. Discovery and translation must agree on this. */
#ifndef SC_DISCOVER_TRANSFER_H
#define SC_DISCOVER_TRANSFER_H

#include "shared/elf/program.h"
#include "shared/isa/rv32/fetch.h"

enum sc_transfer_kind {
    SC_TRANSFER_NONE, /* on to the next instruction */
    SC_TRANSFER_BRANCH,
    SC_TRANSFER_JUMP,
    SC_TRANSFER_CALL,
    SC_TRANSFER_INDIRECT_CALL,
    SC_TRANSFER_INDIRECT_JUMP,
    SC_TRANSFER_RETURN, /* through ra or t0 */
    SC_TRANSFER_STOP,   /* a fault, or a jump to itself */
};

struct sc_transfer {
    enum sc_transfer_kind kind;
    uint32_t target; /* of a branch, jump or call */
    uint8_t link;    /* the register that a call writes, or that a return reads */
};

/* Reads straight-line code, one instruction at a time. Start with the program and `next`. */
struct sc_reader {
    const struct sc_program *program;
    uint32_t next;
    uint32_t address; /* of `insn` */
    struct sc_insn insn, previous;
    struct sc_transfer transfer;
};

/* Returns false where there is no whole instruction. */
bool sc_reader_step(struct sc_reader *reader);

/* The address after the sc that belongs to the lr at `address`, or `address` if none is near. */
uint32_t sc_reservation_end(const struct sc_program *program, uint32_t address);

static inline bool sc_transfer_is_direct(enum sc_transfer_kind kind)
{
    return kind == SC_TRANSFER_BRANCH || kind == SC_TRANSFER_JUMP || kind == SC_TRANSFER_CALL;
}

static inline bool sc_transfer_is_call(enum sc_transfer_kind kind)
{
    return kind == SC_TRANSFER_CALL || kind == SC_TRANSFER_INDIRECT_CALL;
}

static inline bool sc_transfer_falls_through(enum sc_transfer_kind kind)
{
    return kind == SC_TRANSFER_NONE || kind == SC_TRANSFER_BRANCH;
}

static inline bool sc_transfer_is_indirect(enum sc_transfer_kind kind)
{
    return kind == SC_TRANSFER_INDIRECT_CALL || kind == SC_TRANSFER_INDIRECT_JUMP ||
           kind == SC_TRANSFER_RETURN;
}

#endif
