/* Zba, Zbb and Zbs on their corners, and on the registers that translated code borrows. */
#include "macros.inc"

    .option arch, +zba, +zbb, +zbs

/* Runs the instruction with t1 and t2 at every pair of corners. It leaves its result in t3. */
.macro on_corners instruction:vararg
    la s1, corners
    addi s3, s1, 32
1:  la s2, corners
2:  lw t1, 0(s1)
    lw t2, 0(s2)
    \instruction
    jal fold
    addi s2, s2, 4
    bne s2, s3, 2b
    addi s1, s1, 4
    bne s1, s3, 1b
    show s0
.endm

function guest_main
    .irp operation, sh1add, sh2add, sh3add, andn, orn, xnor, min, minu, max, maxu, rol, ror, \
        bclr, bext, binv, bset
    on_corners \operation t3, t1, t2
    .endr
    .irp operation, clz, ctz, cpop, sext.b, sext.h, zext.h, orc.b, rev8
    on_corners \operation t3, t1
    .endr
    .irp operation, rori, bclri, bexti, binvi, bseti
    .irp amount, 0, 4, 31
    on_corners \operation t3, t1, \amount
    .endr
    .endr

    li tp, 0x00f01234
    li gp, 0x80000007
    rev8 tp, tp
    sh2add gp, tp, gp
    rori tp, gp, 4
    andn t3, gp, tp
    clz zero, tp
    jal fold
    mix tp
    mix gp
    finish
end guest_main

function fold
    mix t3
    srli t3, s0, 15
    xor s0, s0, t3
    ret
end fold

    .section .rodata
    .balign 4
corners:
    .word 0, 1, -1, 0x80000000, 0x7fff0080, 33, 0x00807f00, 0x12345678
