/* Loads from unwritten parts of a 2 MB frame on a stack of its own; with 1, also from above it. */
#include "macros.inc"

function guest_main
    mv s1, a0
    li sp, 0x81000000
    addi sp, sp, -16
    sw ra, 12(sp)
    li t1, 2 << 20
    sub sp, sp, t1
    .irp offset, 0x1000, 0x180000, 0x80000
    li t1, \offset
    add t1, t1, sp
    lw t1, 0(t1)
    mix t1
    .endr
    beqz s1, 1f
    li t1, 0x81100000
    lw t1, 0(t1)
1:  finish
end guest_main
