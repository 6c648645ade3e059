/* The words that translated RV32 code traps on: exits for the core, and services for the board. */
#ifndef SC_CACHE_ARCH_RV32_EXITS_H
#define SC_CACHE_ARCH_RV32_EXITS_H

#include <stdint.h>

enum {
    SC_OPCODE_BITS = 7,
    SC_OPCODE_MASK = (1 << SC_OPCODE_BITS) - 1
};

/*
 * An exit: | halfwords from the partition's guest address: 25 | 0x3b |, illegal on RV32.
 * The two lowest distances mean that the target is in ra or in tp.
 */
enum {
    SC_EXIT_OPCODE = 0x3b,
    SC_EXIT_BYTES = 4,
    SC_EXIT_REACH_BYTES = (1 << 25) - 4
};
#define SC_EXIT_TO_RA 0x8000003bu
#define SC_EXIT_TO_TP 0x800000bbu

static inline uint32_t sc_exit_make(uint32_t guest_distance)
{
    return guest_distance / 2 << SC_OPCODE_BITS | SC_EXIT_OPCODE;
}

static inline uint32_t sc_exit_distance(uint32_t exit)
{
    return 2 * (uint32_t)((int32_t)exit >> SC_OPCODE_BITS);
}

/*
 * For a device with tables, the lowest distances lead to lookup routines, by their offset. The one
 * at offset 0 is for ra, and none is at offset 2.
 */
enum {
    SC_EXIT_ROUTINES_BYTES = 8 << 10,
    SC_EXIT_REACH_WITH_TABLES_BYTES = (1 << 25) - SC_EXIT_ROUTINES_BYTES
};

static inline uint32_t sc_exit_to_routine(uint32_t offset)
{
    return SC_EXIT_TO_RA + (offset / 2 << SC_OPCODE_BITS);
}

/* SC_EXIT_ROUTINES_BYTES or more for an exit of another kind. */
static inline uint32_t sc_exit_routine(uint32_t exit)
{
    return 2 * ((exit - SC_EXIT_TO_RA) >> SC_OPCODE_BITS);
}

/*
 * A service word asks the board, not the core, to act for the guest, and to go on at the next
 * word. With funct3 zero, bits 20 and up are an sc_service. Otherwise it is a CSR instruction
 * under this opcode, on a CSR of which the guest has a virtual copy; tp there is the real tp.
 * In a guest with handlers, that word uses no register but tp, and an ecall has its address in tp.
 */
enum {
    SC_SERVICE_OPCODE = 0x1b
};

enum sc_service {
    SC_SERVICE_ECALL,
    SC_SERVICE_SEMIHOSTING,
    SC_SERVICE_BREAKPOINT,
    SC_SERVICE_ILLEGAL,
    SC_SERVICE_JUMP_TO_SELF,
    SC_SERVICE_MRET,
};

static inline uint32_t sc_service_make(enum sc_service service)
{
    return (uint32_t)service << 20 | SC_SERVICE_OPCODE;
}

/* What a board needs to know of the guest. */
enum {
    SC_GUEST_RV32E = 1
};

#endif
