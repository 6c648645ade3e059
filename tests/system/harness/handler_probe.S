/*
 * The doors between the core and the rest. Each tells handler_probe.c how many instructions the
 * core has run since the door before, with none of the probe's own among them.
 */

/* Of start_counting from its reading on, and the jump that follows it. */
#define DOOR_INSTRUCTIONS 3

.macro start_counting
    la t1, core_entered
    csrr t0, minstret
    sw t0, 0(t1)
.endm

.macro stop_counting result
    csrr \result, minstret
    lw t0, core_entered
    sub \result, \result, t0
    addi \result, \result, -DOOR_INSTRUCTIONS
.endm

/* A callback of the core's. The count is the next argument after its own. */
.macro callback name, function, count
    .globl \name
\name:
    stop_counting \count
    addi sp, sp, -16
    sw ra, 0(sp)
    call \function
    lw ra, 0(sp)
    addi sp, sp, 16
    start_counting
    ret
.endm

/* A call of the core's. The count comes back in the result's second word. */
.macro entry name, function
    .globl \name
\name:
    addi sp, sp, -16
    sw ra, 0(sp)
    la t2, \function
    start_counting
    jalr t2
    stop_counting a1
    lw ra, 0(sp)
    addi sp, sp, 16
    ret
.endm

    .text
    callback counted_send, probe_send, a3
    callback counted_receive, probe_receive, a1
    entry counted_start, __real_sc_client_start
    entry counted_trap, __real_sc_client_trap

/* Shows the probe what the tcache is about to evict, and goes on to the core's own callback. */
    .globl counted_evicting
counted_evicting:
    stop_counting a3
    addi sp, sp, -16
    sw ra, 0(sp)
    sw a0, 4(sp)
    sw a1, 8(sp)
    sw a2, 12(sp)
    call probe_evicting
    mv t2, a0
    lw ra, 0(sp)
    lw a0, 4(sp)
    lw a1, 8(sp)
    lw a2, 12(sp)
    addi sp, sp, 16
    start_counting
    jr t2

    .bss
    .balign 4
core_entered:
    .skip 4
