/* Traps with every pattern of sp's two highest and two lowest bits, and prints what sp is after. */
#include "macros.inc"

function guest_main
    li s1, 0
1:  slli sp, s1, 28
    andi t1, s1, 3
    or sp, sp, t1
    li t1, 0x05a5a5a4
    or sp, sp, t1
    li a0, 0x11
    li a1, 0x22
    csrw mepc, zero /* a service */
    add s0, a0, a1
    add s0, s0, sp
    show s0
    show sp
    addi s1, s1, 1
    li t1, 16
    bne s1, t1, 1b
    finish
end guest_main
