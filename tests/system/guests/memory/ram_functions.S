/* Functions that run from RAM. The argument chooses one of `ways`, of which the first two are
 * right. With HANDLER, the file's only mret is in a RAM function. */
#include "macros.inc"

.macro copy name
    la a0, \name\()_start
    la a1, \name\()_load
    la a2, \name\()_end
    jal copy_words
.endm

/* Makes the second instruction of a function add another number. */
.macro patch name
    la a0, \name
    li a1, 0x70
    sb a1, 6(a0)
    fence.i
.endm

    .text
function guest_main
    la a1, ways
    slli a0, a0, 2
    add a1, a1, a0
    lw a1, 0(a1)
    jr a1
end guest_main

function copy_words
    lw a3, 0(a1)
    sw a3, 0(a0)
    addi a0, a0, 4
    addi a1, a1, 4
    bltu a0, a2, copy_words
    fence.i
    ret
end copy_words

/* Pushes everything else out of a small data cache. */
function sweep
    la a0, ballast
    li a1, 128
1:  sw a1, 0(a0)
    addi a0, a0, 64
    addi a1, a1, -1
    bnez a1, 1b
    ret
end sweep

function everything
    copy fast
    copy copied
    jal sweep
    li s1, 200
    li a0, 0
1:  call in_fast
    call in_copied
    call in_place
    addi s1, s1, -1
    bnez s1, 1b
    jal print_word
    copy fast
    call in_fast
    lw a0, copied_calls
    jal print_word
    lw a0, place_calls
    jal print_word
    li a0, 0
    j guest_exit
end everything

/* Without symbols or training, nothing shows that this target is code. */
function by_pointer
    copy copied
    jal sweep
    lw a1, pointer
    li a0, 1
    jalr a1
    jal print_word
    li a0, 0
    j guest_exit
end by_pointer

function before_the_copy
    call in_fast
    j guest_exit
end before_the_copy

function patched_first
    copy fast
    patch in_fast
    jal sweep
    call in_fast
    j guest_exit
end patched_first

function patched_later
    copy fast
    call in_fast
    patch in_fast
    call in_fast
    j guest_exit
end patched_later

function patched_in_place
    patch in_place
    call in_place
    j guest_exit
end patched_in_place

function overlay
    copy one
    call in_one
    j guest_exit
end overlay

/* The same call, with and without the copy before it. */
function copies
    copy fast
end copies
function forgets_to_copy
    li s1, 200
1:  call in_fast
    addi s1, s1, -1
    bnez s1, 1b
    li a0, 0
    j guest_exit
end forgets_to_copy

#ifdef HANDLER
function takes_interrupt
    copy copied
    la a0, handler
    csrw mtvec, a0
    li a0, 0x02004000 /* mtimecmp */
    sw zero, 0(a0)
    sw zero, 4(a0)
    li a0, 0x80
    csrw mie, a0
    csrsi mstatus, 8
1:  csrr a0, mie
    bnez a0, 1b
    j guest_exit
end takes_interrupt
#else
    .set takes_interrupt, guest_exit
#endif

plain_label:
    nop
    .option norvc
loop:
    nop
.Lhidden:
    nop
    unimp

    .section .rodata
    .balign 4
ways:
    .word everything, by_pointer, before_the_copy, patched_first, patched_later, patched_in_place
    .word overlay, copies, forgets_to_copy, takes_interrupt, plain_label
pointer:
    .word only_by_pointer

    .section .fast, "ax"
    .balign 4
fast_start:
function in_fast
    nop
    addi a0, a0, 1
    ret
end in_fast
fast_end:

.macro count variable
    la a1, \variable
    lw a2, 0(a1)
    addi a2, a2, 1
    sw a2, 0(a1)
.endm

    .section .copied, "aw"
    .balign 4
copied_start:
copied_calls:
    .word 0x1000
function in_copied
    count copied_calls
    addi a0, a0, 0x100
    ret
end in_copied
function only_by_pointer
    addi a0, a0, 41
    ret
end only_by_pointer
#ifdef HANDLER
function handler
    csrw mie, zero
    mret
end handler
#endif
copied_end:

    .data
    .balign 4
place_calls:
    .word 0x2000
function in_place
    nop
    addi a0, a0, 2
    count place_calls
    ret
end in_place

    .section .one, "ax"
    .balign 4
one_start:
in_one:
    li a0, 1
    ret
one_end:

    .section .two, "ax"
    li a0, 2
    ret

    .bss
    .balign 4
ballast:
    .space 128 * 64
