/* Prints its selector, then commits the fault in that row of `faults`. */
#include "macros.inc"

function guest_main
    mv s1, a0
    show s1
    la t1, faults
    slli s1, s1, 2
    add t1, t1, s1
    lw t1, 0(t1)
    jalr t1
    finish
end guest_main

function runs_illegal_word
    .word 0xffffffff
    ret
end runs_illegal_word

/* A guest's own bytes must not pass for the words that the cache uses as exits and services. */
function runs_exit_lookalike
    .word 0x0000023b
    ret
end runs_exit_lookalike

function runs_service_lookalike
    .word 0x0000001b
    ret
end runs_service_lookalike

function runs_float
    .word 0x00007053 /* fadd.s f0, f0, f0 */
    ret
end runs_float

function runs_breakpoint
    ebreak
    ret
end runs_breakpoint

function jumps_wild
    li t1, 0x12345678
    jr t1
end jumps_wild

function runs_written_code
    la t1, written_code
    li t2, 0x00008067 /* ret */
    sw t2, 0(t1)
    fence.i
    jr t1
end runs_written_code

function fills_memory
    la t1, large_array
    li t2, 4096
1:  sw t2, 0(t1)
    addi t1, t1, 64
    addi t2, t2, -1
    bnez t2, 1b
    ret
end fills_memory

function reads_own_code
    lw s0, guest_main
    ret
end reads_own_code

    .data
    .balign 4
faults:
    .word runs_illegal_word, runs_exit_lookalike, runs_service_lookalike, runs_breakpoint
    .word jumps_wild, runs_written_code, fills_memory, reads_own_code
    .word runs_float

    .bss
    .balign 64
    .type written_code, @object
written_code:
    .skip 64
end written_code
    .type large_array, @object
large_array:
    .skip 4096 * 64
end large_array
