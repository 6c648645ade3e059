/* An instruction set that has only what a core needs to know, and shares no encoding with RV32. */
#ifndef SC_TESTS_TOY_ISA_H
#define SC_TESTS_TOY_ISA_H

#include <stdbool.h>

#include "shared/cache/format.h"

/* Every instruction is | signed operand: 24 | opcode: 8 |, and loads and stores use register 0. */
enum {
    TOY_EXIT = 0xe0,
    TOY_JUMP = 0xa0,
    TOY_STORE = 0x50
};

enum {
    SC_ISA_EXIT_BYTES = 4,
    SC_ISA_EXIT_TO_RETURN = 0x400000e0,
    SC_ISA_EXIT_TO_SCRATCH = 0x400002e0,
    SC_ISA_ROUTINES_BYTES = 1024,
    SC_TRAP_ACCESS = 0xd0,
    SC_TRAP_STACK = 0xd4,
    SC_DESCRIPTOR_LAST_BYTE = 1,
    SC_DESCRIPTOR_PREDICTION = 2,
    SC_DESCRIPTOR_BYTES = 4,
    SC_DESCRIPTOR_TO_ACCESS = 4,
    SC_ISA_ACCESS_BYTES = 4,
    SC_ISA_STACK_REGISTER = 13,
    SC_ISA_DATA_BASE_REGISTER = 9,
    SC_ISA_SCRATCH_REGISTER = 12,
    SC_ISA_DATA_BASE_BELOW_TCACHE = 0,
};

static inline uint32_t sc_isa_instruction_bytes(uint32_t first_halfword)
{
    (void)first_halfword;
    return 4;
}

static inline bool sc_isa_is_exit(uint32_t word)
{
    return (uint8_t)word == TOY_EXIT;
}

static inline uint32_t sc_isa_exit_make(uint32_t guest_distance)
{
    return guest_distance << 8 | TOY_EXIT;
}

static inline uint32_t sc_isa_exit_distance(uint32_t exit)
{
    return (uint32_t)((int32_t)exit >> 8);
}

static inline uint32_t sc_isa_exit_to_routine(uint32_t routine)
{
    return SC_ISA_EXIT_TO_RETURN + (routine << 8);
}

static inline uint32_t sc_isa_exit_routine(uint32_t exit)
{
    return (exit - SC_ISA_EXIT_TO_RETURN) >> 8;
}

static inline bool sc_isa_is_jump(const uint8_t *code)
{
    return code[0] == TOY_JUMP;
}

static inline uint32_t sc_isa_jump_make(uint32_t distance)
{
    return distance << 8 | TOY_JUMP;
}

static inline uint32_t sc_isa_jump_distance(uint32_t jump)
{
    return (uint32_t)((int32_t)jump >> 8);
}

static inline bool sc_isa_access_writes(uint32_t access)
{
    return (uint8_t)access == TOY_STORE;
}

static inline bool sc_isa_access_is_atomic(uint32_t access)
{
    (void)access;
    return false;
}

static inline uint32_t sc_isa_split_bytes(uint32_t access)
{
    (void)access;
    return 4;
}

static inline uint32_t sc_isa_stored_value(uint32_t store, const uint32_t *registers)
{
    (void)store;
    return registers[0];
}

static inline void sc_isa_finish_load(uint32_t load, uint32_t *registers, uint32_t value)
{
    (void)load;
    registers[0] = value;
}

#endif
