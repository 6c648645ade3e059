#include "client/firmware/arch/rv32/csr.h"

#include "client/firmware/cpu.h"

enum {
    MSTATUS = 0x300,
    MTVEC = 0x305,
    MSCRATCH = 0x340, /* then mepc, mcause and mtval */
    TRAP_CSRS = 4,
    TIME = 0xc01,
    TIMEH = 0xc81,

    MSTATUS_MIE = 0x08,
    MSTATUS_MPIE = 0x80,

    FUNCT3_WRITE = 1,
    FUNCT3_SET = 2,
    FUNCT3_IMMEDIATE = 4,

    /* An instruction that only reads: it sets or clears the bits of x0 or of the number 0. */
    READ_MASK = 31 << 15 | FUNCT3_SET << 12 | 0x7f,
    READ = FUNCT3_SET << 12 | 0x73,
};

static uint32_t *copy_of(uint32_t csr)
{
    static uint32_t copies[TRAP_CSRS + 2];
    if (csr - MSCRATCH < TRAP_CSRS)
        return &copies[csr - MSCRATCH];
    if (csr == MSTATUS || csr == MTVEC)
        return &copies[TRAP_CSRS + csr % 2];
    return 0;
}

/* The guest's enable bit takes effect at mret, so that an interrupt is reported and not lost. */
static void apply_mstatus(uint32_t mstatus)
{
    __asm__ volatile("csrc mstatus, %0" : : "r"(MSTATUS_MPIE));
    if (mstatus & MSTATUS_MIE)
        __asm__ volatile("csrs mstatus, %0" : : "r"(MSTATUS_MPIE));
}

/* | csr: 12 | rs1 or immediate: 5 | funct3: 3 | rd: 5 | opcode: 7 | */
bool sc_service_csr(uint32_t *x, uint32_t word)
{
    uint32_t *copy = copy_of(word >> 20);
    if (!copy)
        return false;
    uint32_t funct3 = word >> 12;
    uint32_t operand = word >> 15 & 31;
    if (!(funct3 & FUNCT3_IMMEDIATE))
        operand = x[operand];
    uint32_t old = *copy;
    *copy = funct3 % 4 == FUNCT3_WRITE ? operand
            : funct3 % 4 == FUNCT3_SET ? old | operand
                                       : old & ~operand;
    if (word >> 20 == MSTATUS)
        apply_mstatus(*copy);
    x[word >> 7 & 31] = old;
    x[0] = 0;
    return true;
}

bool sc_service_time(uint32_t *x, uint32_t word)
{
    uint32_t csr = word >> 20;
    if ((word & READ_MASK) != READ || (csr != TIME && csr != TIMEH))
        return false;
    uint64_t ticks = sc_timer_ticks();
    x[word >> 7 & 31] = (uint32_t)(csr == TIME ? ticks : ticks >> 32);
    x[0] = 0;
    return true;
}
