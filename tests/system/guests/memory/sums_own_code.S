/* Checks its own instructions, as firmware checks its flash at start-up. */
#include "macros.inc"

function guest_main
    la t1, _start
    la t2, 2f
1:  lbu t3, 0(t1)
    mix t3
    addi t1, t1, 1
    bne t1, t2, 1b
2:  finish
end guest_main
