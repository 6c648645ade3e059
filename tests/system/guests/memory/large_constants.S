/* Prints the last word of 40 MB of constants. Its test builds it, to spare the build folder. */
#include "macros.inc"

function guest_main
    lw a0, last_word
    jal print_word
    li a0, 0
    j guest_exit
end guest_main

    .section .table, "a"
    .skip 40 << 20
last_word:
    .word 0xc0ffee
