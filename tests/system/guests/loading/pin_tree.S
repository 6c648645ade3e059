/* Twenty rounds of 3 KB of straight code. With selector 1, each round also calls `root`, which
 * reaches other code by a call, a pointer, a jump table and a tail call. */
#include "macros.inc"

function guest_main
    la t1, callees
    slli a0, a0, 2
    add t1, t1, a0
    lw s2, 0(t1)
    li s1, 20
1:  jal flood
    jalr s2
.Lafter_call:
    addi s1, s1, -1
    bnez s1, 1b
    li a0, 0
    j guest_exit
end guest_main

function root
    mv s3, ra
    jal called
    lw t1, pointer
    jalr t1
    mv ra, s3
    andi t2, s1, 1
    li t1, 2
    bgeu t2, t1, .Lodd
    slli t2, t2, 2
    la t1, cases
    add t1, t1, t2
    lw t1, 0(t1)
    jr t1
.Leven:
    churn 1
.Lodd:
    j tail_called
end root

function called
    churn 2
    ret
end called

function pointed_to
    churn 2
    ret
end pointed_to

function tail_called
    churn 2
    ret
end tail_called

function flood
    churn 256
    ret
end flood

    .section .rodata
    .balign 4
cases:
    .word .Leven, .Lodd

    .data
    .balign 4
callees:
    .word .Lafter_call, root
pointer:
    .word pointed_to
