/* Reset and the common trap entry: see virt.h. */
#include "macros.inc"

#define FRAME_BYTES 144
#define FRAME_MEPC 128
#define FRAME_MSTATUS 132

.macro each_register access
    .irp n, 1,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31
    \access x\n, 4 * \n(sp)
    .endr
.endm

    .section .text.start, "ax"
function _start
    la sp, stack_top
    la t0, trap_entry
    csrw mtvec, t0
    call stop_timer
    call main
    tail finish
end _start

    .text
    .balign 4
function trap_entry
    addi sp, sp, -FRAME_BYTES
    each_register sw
    csrr t0, mepc
    sw t0, FRAME_MEPC(sp)
    csrr t0, mstatus
    sw t0, FRAME_MSTATUS(sp)
    mv a0, sp
    call on_trap
    mv sp, a0
    /* This masks again if on_trap has unmasked, so it comes before mepc. */
    lw t0, FRAME_MSTATUS(sp)
    csrw mstatus, t0
    lw t0, FRAME_MEPC(sp)
    csrw mepc, t0
    each_register lw
    addi sp, sp, FRAME_BYTES
    mret
end trap_entry

    .bss
    .balign 16
    .skip 4096
    .globl stack_top
stack_top:
    .skip 16
