/* The lr/sc loops that compilers make, each on a block that is not cached yet. */
#include "macros.inc"

function guest_main
    la s1, words
    li s2, 5
    jal fetch_and_nand
    addi s1, s1, 512
    jal compare_and_swap
    jal compare_and_swap
    addi s1, s1, 512
    jal exchange_byte
    .irp back, 0, -512, -1024
    lw t1, \back(s1)
    mix t1
    .endr
    finish
end guest_main

function fetch_and_nand
1:  lr.w t1, (s1)
    and t2, t1, s2
    not t2, t2
    sc.w t2, t2, (s1)
    bnez t2, 1b
    ret
end fetch_and_nand

function compare_and_swap
1:  lr.w.aq t1, (s1)
    bnez t1, 2f
    sc.w.rl t2, s2, (s1)
    bnez t2, 1b
2:  mix t1
    ret
end compare_and_swap

function exchange_byte
    li t3, 0xff
1:  lr.w t1, (s1)
    xor t2, t1, s2
    and t2, t2, t3
    xor t2, t2, t1
    sc.w t2, t2, (s1)
    bnez t2, 1b
    ret
end exchange_byte

    .bss
    .balign 4
words:
    .skip 1028
