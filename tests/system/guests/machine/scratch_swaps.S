/* Handlers that swap sp or tp with mscratch and work in tp and gp, which translated code borrows.
 * They interrupt a loop that keeps its own sums in those registers. */
#include "macros.inc"
#include "virt.h"

#define PERIOD 1000
#define TICKS 12

.macro each_saved access, base
    .set offset, 0
    .irp register, ra,gp,t0,t1,t2,t3,t4,t5,t6,a0,a1,a2,a3,a4,a5,a6,a7
    \access \register, offset(\base)
    .set offset, offset + 4
    .endr
.endm
#define SAVED_OTHER 68

/* Counts the tick through tp and gp, and asks for the next. */
.macro count_tick
    la tp, ticks
    lw gp, 0(tp)
    addi gp, gp, 1
    sw gp, 0(tp)
    csrr tp, mcause
    slli tp, tp, 1 /* mepc has no bit 0 */
    csrr gp, mepc
    csrw mepc, tp
    csrrw tp, mepc, gp
    la gp, last_cause
    sw tp, 0(gp)
    li a0, PERIOD
    la gp, start_timer
    jalr gp
.endm

    .text
    .balign 4
function swaps_sp
    csrrw sp, mscratch, sp
    each_saved sw, sp
    sw tp, SAVED_OTHER(sp)
    count_tick
    lw tp, SAVED_OTHER(sp)
    each_saved lw, sp
    csrrw sp, mscratch, sp
    mret
end swaps_sp

    .balign 4
function swaps_tp
    csrrw tp, mscratch, tp
    each_saved sw, tp
    sw sp, SAVED_OTHER(tp)
    mv sp, tp
    count_tick
    mv tp, sp
    lw sp, SAVED_OTHER(tp)
    each_saved lw, tp
    csrrw tp, mscratch, tp
    mret
end swaps_tp

/* Returns a checksum. Meanwhile sp is not a stack pointer. */
function work
    mv s4, sp
    li s0, 1
    li tp, 3
    li gp, 5
    li sp, 7
    li t1, 40
    la t2, 2f
1:  add tp, tp, s0
    xor gp, gp, tp
    jalr t0, t2
    add sp, sp, gp
    mix sp
    addi t1, t1, -1
    bnez t1, 1b
    mix tp
    mix gp
    mv sp, s4
    mv a0, s0
    ret
2:  churn 6
    jr t0
end work

/* Repeats the work under the handler in a0 until enough ticks have come. */
function work_under
    mv s1, ra
    csrw mtvec, a0
    la t0, save_area
    csrw mscratch, t0
    sw zero, ticks, t0
    jal work
    mv s2, a0
    li a0, PERIOD
    call start_timer
    csrsi mstatus, MSTATUS_MIE
1:  jal work
    bne a0, s2, 2f
    lw t0, ticks
    li t1, TICKS
    bltu t0, t1, 1b
2:  csrci mstatus, MSTATUS_MIE
    mv a1, a0
    la a0, checksum_name
    call show
    la a0, cause_name
    lw a1, last_cause
    call show
    la a0, scratch_name
    csrr a1, mscratch
    la t0, save_area
    sub a1, a1, t0
    mv ra, s1
    tail show
end work_under

function main
    li t0, TIMER
    csrw mie, t0
    la a0, swaps_sp
    jal work_under
    la a0, swaps_tp
    jal work_under
    li a0, 0
    tail finish
end main

    .section .rodata
checksum_name:
    .asciz "checksum"
cause_name:
    .asciz "twice mcause, through mepc"
scratch_name:
    .asciz "mscratch moved by"

    .bss
    .balign 16
    .skip 256 /* the handlers' stack */
save_area:
    .skip 80
ticks:
    .skip 4
last_cause:
    .skip 4
