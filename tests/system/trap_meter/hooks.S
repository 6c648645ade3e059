/*
 * Reads minstret where the firmware's trap entry begins and ends, and around the link's driver.
 * The supervisor's CSRs are free on QEMU's virt board. The counts below are of these very lines.
 */
#define HOOK_INSTRUCTIONS 7 /* between the two readings of a trap; `j` stands for the mret */
#define DRIVER_TAIL_INSTRUCTIONS 5
#define CLOBBERED 1, 5, 6, 7, 11, 12, 13, 14, 15, 16, 17, 28, 29, 30, 31
#define STACK_BYTES 256

    .option norelax
    .text
    .balign 4
    .globl trap_meter_enter
trap_meter_enter:
    csrw sscratch, t0
    csrr t0, minstret
    csrrw t0, sscratch, t0
    j sc_trap_entry

/* The firmware's entry is assembled with a jump to here in place of its mret. */
    .globl trap_meter_leave
trap_meter_leave:
    csrw stval, sp
    la sp, registers
    sw a0, 4 * 10(sp)
    csrr a0, minstret
    .irp n, CLOBBERED
    sw x\n, 4 * \n(sp)
    .endr
    csrr a1, sscratch
    sub a0, a0, a1
    addi a0, a0, -HOOK_INSTRUCTIONS
    call trap_meter_report
    .irp n, CLOBBERED, 10
    lw x\n, 4 * \n(sp)
    .endr
    csrr sp, stval
    mret

/* Calls trap_meter_driver[index], and books all from its own first instruction to its last. */
.macro metered name, index
    .globl \name
\name:
    csrr t0, minstret
    addi sp, sp, -16
    sw ra, 0(sp)
    sw t0, 4(sp)
    la t1, trap_meter_calls
    lw t0, 4 * \index(t1)
    addi t0, t0, 1
    sw t0, 4 * \index(t1)
    lw t1, trap_meter_driver + 4 * \index
    jalr t1
    lw ra, 0(sp)
    lw t0, 4(sp)
    addi sp, sp, 16
    la t1, trap_meter_in_driver
    lw t2, 0(t1)
    sub t2, t2, t0
    csrr t0, minstret
    add t2, t2, t0
    addi t2, t2, DRIVER_TAIL_INSTRUCTIONS
    sw t2, 0(t1)
    ret
.endm

    metered trap_meter_receive, 0
    metered trap_meter_send, 1
    metered trap_meter_make_nonce, 2

    .bss
    .balign 16
    .skip STACK_BYTES
registers:
    .skip 4 * 32
