/* A data image that is slow to load: many zeros, and data that packs into a few long matches. */
#include "macros.inc"

function guest_main
    lw a0, last_word
    lw t1, last_zero
    add a0, a0, t1
    finish
end guest_main

    .data
    .balign 4
    .fill 10000, 4, 0x01020304
last_word:
    .word 0x01020304

    .bss
    .balign 4
    .skip 40000
last_zero:
    .skip 4
