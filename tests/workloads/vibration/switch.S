/* The trap entry. It saves a task on its own stack, and calls kernel_trap on the interrupt stack,
 * whose top is in mscratch. A frame is 32 words: mepc, ra, mstatus, two unused, then x5 to x31.
 * All tasks share gp and tp. */

.macro each_register access
    .irp n, 1,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31
    \access x\n, 4 * \n(sp)
    .endr
.endm

    .text
    .balign 4
    .globl trap_entry
    .type trap_entry, @function
trap_entry:
    addi sp, sp, -128
    each_register sw
    csrr t0, mepc
    sw t0, 0(sp)
    csrr t0, mstatus
    sw t0, 8(sp)
    mv a0, sp
    csrr sp, mscratch
    csrr a1, mcause
    call kernel_trap
    mv sp, a0
    lw t0, 0(sp)
    csrw mepc, t0
    lw t0, 8(sp)
    csrw mstatus, t0
    each_register lw
    addi sp, sp, 128
    mret
    .size trap_entry, . - trap_entry
