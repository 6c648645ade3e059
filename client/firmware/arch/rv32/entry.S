/*
 * Reset, the trap entry and the semihosting call. The guest's registers lie just above the stack.
 * docs/porting.md says which chips need SC_FIRMWARE_NO_MTVAL, SC_FIRMWARE_MTVEC_ALIGN and
 * SC_FIRMWARE_VECTORED.
 */
#ifndef __riscv_compressed
#error "translated code needs a processor with the C extension"
#endif

#ifndef SC_FIRMWARE_MTVEC_ALIGN
#define SC_FIRMWARE_MTVEC_ALIGN 4
#endif

#if SC_FIRMWARE_NO_MTVAL && (SC_FIRMWARE_MTVEC_ALIGN > 4 || SC_FIRMWARE_VECTORED)
#error "without mtval, mtvec must hold any multiple of 4"
#endif

#include "entry_macros.inc"

#define MTVEC_VECTORED 1
#define VECTORS 32
#define CAUSE_CODE_MASK 0x7ff /* as much of the code as andi reaches */
#define OPCODE_MASK 0x7f
#define EXIT_OPCODE 0x3b

    .section .text.reset, "ax"
    .globl _start
_start:
    la a0, sc_bss_start
    la a1, sc_bss_end
1:  sw zero, 0(a0)
    addi a0, a0, 4
    bltu a0, a1, 1b
#if SC_FIRMWARE_VECTORED
    la a0, vectors + MTVEC_VECTORED
#else
    la a0, sc_trap_entry
#endif
    csrw mtvec, a0
    csrw mscratch, zero
    li a0, MSTATUS_MPP_MACHINE
    csrw mstatus, a0
    la sp, sc_guest_registers
    mv a0, sp
    call sc_firmware_start
    j .Lrestore_all

    .balign SC_FIRMWARE_MTVEC_ALIGN
#if SC_FIRMWARE_VECTORED
vectors:
    .option push
    .option norvc
    .option norelax
    .rept VECTORS
    j sc_trap_entry
    .endr
    .option pop
#endif

    .globl sc_trap_entry
    .type sc_trap_entry, @function
sc_trap_entry:
    save_sp_a0_a1 sc_trap_entry
    store_sp
    .irp n, CLOBBERED
    sw x\n, 4 * \n(sp)
    .endr

    /* Most traps are the core's exits, and those need no other register. x0's place holds the pc. */
    csrr a0, mcause
    andi a0, a0, CAUSE_CODE_MASK
    addi a0, a0, -CAUSE_ILLEGAL_INSTRUCTION
    bnez a0, .Lwithout_the_core
    csrr a0, mepc
#if SC_CORE_DATA
    /* The data cache's traps are as common, so they do not wait for the core to decline. */
    lbu a1, 0(a0)
    andi a1, a1, OPCODE_MASK
    addi a1, a1, -EXIT_OPCODE
    bnez a1, .Lwithout_the_core
#endif
    sw a0, 0(sp)
    mv a0, sp
    mv a1, ra
    mv a2, tp
    call sc_client_trap
    bnez a0, .Lsave_all
    lw a0, 0(sp)
.Lresume:
    csrw mepc, a0
    fence.i
    .irp n, CLOBBERED, 10, 11, 2
    lw x\n, 4 * \n(sp)
    .endr
    mret
    .size sc_trap_entry, . - sc_trap_entry

.Lwithout_the_core:
    li a0, 0
.Lsave_all:
    sw zero, 0(sp)
    .irp n, PRESERVED
    sw x\n, 4 * \n(sp)
    .endr
    mv a2, a0
    mv a0, sp
    csrr a1, mepc
    call sc_firmware_trap
.Lrestore_all:
    .irp n, PRESERVED
    lw x\n, 4 * \n(sp)
    .endr
    j .Lresume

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
    .globl sc_guest_registers
sc_guest_registers:
    .skip 4 * 32

#if SC_CORE_INTERRUPTS
#include "handlers_entry.inc"
#endif
