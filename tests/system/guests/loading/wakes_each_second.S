/* Sleeps on the timer for a second at a time, for ever. */
#include "macros.inc"

function guest_main
    li s1, 0x02004000 /* mtimecmp */
    li s2, 10000000
    li s3, 0
    li s4, 0
    li t0, 0x80
    csrs mie, t0
1:  add s3, s3, s2
    sltu t0, s3, s2
    add s4, s4, t0
    sw s4, 4(s1)
    sw s3, 0(s1)
    wfi
    j 1b
end guest_main
