/* Takes a trap that is not the cache's: 0, a misaligned atomic access; 1, the timer's interrupt. */
#include "macros.inc"

function guest_main
    bnez a0, 1f
    addi t1, sp, 2
    lr.w t1, (t1)
    finish
1:  li t1, 0x80 /* MTIE; mtimecmp is 0, so the interrupt is pending */
    csrw mie, t1
    csrsi mstatus, 8
    finish
end guest_main
