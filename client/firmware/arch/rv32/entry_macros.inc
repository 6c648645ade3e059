/* What the two trap entries share. */

/* What a C function may change, besides a0 and a1, and what it keeps, besides sp. */
#define CLOBBERED 1, 5, 6, 7, 12, 13, 14, 15, 16, 17, 28, 29, 30, 31
#define PRESERVED 3, 4, 8, 9, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27
#define MSTATUS_MPP_MACHINE 0x1800
#define CAUSE_ILLEGAL_INSTRUCTION 2

/* Puts the low 30 bits of sp, which is shifted by one already, in mtvec, and its top two in a0. */
.macro park_in_mtvec top_bits
    slli sp, sp, 1
    csrw mtvec, sp
    la sp, sc_guest_registers
    sw a0, 4 * 10(sp)
    li a0, \top_bits << 30
.endm

/*
 * Starts the trap entry `entry`, and leaves sp at sc_guest_registers.
 *
 * No register is free here: sp may be garbage, tp may carry an operand, and mscratch is the
 * guest's tp. The trap has just overwritten mtval, so that one can be spared. Failing that, mtvec
 * takes 30 bits of sp for a moment, and two branches remember the others.
 */
.macro save_sp_a0_a1 entry
#if SC_FIRMWARE_NO_MTVAL
    bltz sp, 2f
    slli sp, sp, 1
    bltz sp, 1f
    park_in_mtvec 0
    j 4f
1:  park_in_mtvec 1
    j 4f
2:  slli sp, sp, 1
    bgez sp, 3f
    park_in_mtvec 3
    j 4f
3:  park_in_mtvec 2
4:  sw a1, 4 * 11(sp)
    la a1, \entry
    csrrw a1, mtvec, a1
    srli a1, a1, 2
    or a0, a0, a1
    sw a0, 4 * 2(sp)
#else
    csrw mtval, sp
    la sp, sc_guest_registers
    sw a0, 4 * 10(sp)
    sw a1, 4 * 11(sp)
#endif
.endm

/* Where there is an mtval, sp stays in it until one of these. */
.macro store_sp
#if !SC_FIRMWARE_NO_MTVAL
    csrr a0, mtval
    sw a0, 4 * 2(sp)
#endif
.endm

.macro take_back_sp
#if SC_FIRMWARE_NO_MTVAL
    lw sp, 4 * 2(sp)
#else
    csrr sp, mtval
#endif
.endm
