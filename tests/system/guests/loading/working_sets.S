/* Runs whose start-up, phases and steady state need different room. The selector picks one:
 *   0  20 KB of start-up that runs once, then six slow turns of a 2.4 KB loop
 *   1  a start-up that goes five times round those 20 KB, then a tiny loop
 *   2  two loops of 2.4 KB, one after the other, and then both again */
#include "macros.inc"

/* `count` functions of `steps` times 12 bytes, each of which runs into the next. */
.macro chain name, count, steps
function \name
    .rept \count
    link \name, \steps
    .endr
    ret
end \name
.endm

.macro link name, steps
function \name\()_\@
    churn \steps, \@
    j 1f
end \name\()_\@
1:
.endm

.macro spin turns
    li t1, \turns
9:  addi t1, t1, -1
    bnez t1, 9b
.endm

.macro repeat turns, name, spins=1
    li s1, \turns
8:  jal \name
    spin \spins
    addi s1, s1, -1
    bnez s1, 8b
.endm

function guest_main
    li t1, 1
    beq a0, t1, 1f
    bgt a0, t1, 2f
    jal start_up
    repeat 6, first, 100000
    j 3f
1:  repeat 5, start_up
    spin 500000
    j 3f
2:  repeat 500, first
    repeat 500, second
    repeat 500, first
    repeat 500, second
3:  finish
end guest_main

    chain start_up, 400, 4
    chain first, 4, 50
    chain second, 4, 50
