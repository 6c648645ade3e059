/* Reset, the trap entry and the semihosting call. The guest's registers lie just above the stack. */

#define EACH_REGISTER 1, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, \
    23, 24, 25, 26, 27, 28, 29, 30, 31
#define MSTATUS_MPP_MACHINE 0x1800

    .section .text.reset, "ax"
    .globl _start
_start:
    la a0, sc_bss_start
    la a1, sc_bss_end
1:  sw zero, 0(a0)
    addi a0, a0, 4
    bltu a0, a1, 1b
    la a0, sc_trap_entry
    csrw mtvec, a0
    csrw mscratch, zero
    li a0, MSTATUS_MPP_MACHINE
    csrw mstatus, a0
    la sp, sc_guest_registers
    mv a0, sp
    call sc_firmware_start
    j .Lresume

/*
 * No register is free here: sp may be garbage, tp may carry an operand, and mscratch is the
 * guest's tp. The trap has just overwritten mtval, so that one can be spared.
 */
    .balign 4
    .globl sc_trap_entry
sc_trap_entry:
    csrw mtval, sp
    la sp, sc_guest_registers
    .irp n, EACH_REGISTER
    sw x\n, 4 * \n(sp)
    .endr
    csrr a0, mtval
    sw a0, 4 * 2(sp)
    mv a0, sp
    csrr a1, mepc
    call sc_firmware_trap
.Lresume:
    csrw mepc, a0
    fence.i
    .irp n, EACH_REGISTER
    lw x\n, 4 * \n(sp)
    .endr
    lw sp, 4 * 2(sp)
    mret
    .size sc_trap_entry, . - sc_trap_entry

/* The three instructions must be uncompressed and on one page. */
    .balign 16
    .option norvc
    .globl sc_host_call
sc_host_call:
    slli zero, zero, 0x1f
    ebreak
    srai zero, zero, 7
    ret

    .section .bss.stack, "aw", @nobits
    .balign 16
    .skip SC_FIRMWARE_STACK_BYTES
sc_guest_registers:
    .skip 4 * 32
