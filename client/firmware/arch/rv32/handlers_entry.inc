/*
 * The end of entry.S: the trap entry for a guest with handlers. It serves the common CSR words and
 * mret by itself, and gives every other trap to the core. handlers.c has the rest.
 */
#if SC_FIRMWARE_MTVEC_ALIGN > 4 || SC_FIRMWARE_VECTORED
#error "a guest's handlers need the standard mtvec, mcause, mie and mip"
#endif

/* struct handlers_area, from sc_guest_registers. */
#define FRAME 128
#define FRAME_PC (FRAME + 4)
#define FRAME_CAUSE (FRAME + 8)
#define FRAME_PENDING (FRAME + 12)
#define FRAME_IS_UNMASKED (FRAME + 16)
#define FRAME_ENABLED (FRAME + 20)
#define COPIES (FRAME + 24)
#define TRAP_STACK (FRAME + 28)
#define CACHE_ADDRESS (FRAME + 32)
#define AREA_BYTES 36

/* struct sc_interrupts, which starts with the copies. */
#define MEPC_COPY 4
#define MSTATUS_COPY 16
#define CALM_START 28
#define GRACES 32
#define STREAK 36
#define IS_SLOWED 38
#define VAIN_FETCHES 39
#define REQUESTS_AHEAD 40
#define WATCHED 44
#define RECENT 60
#define MOST_REQUESTS_AHEAD 1024

#define MSTATUS_MIE 0x08
#define MSTATUS_MPIE 0x80
#define MSTATUS_WRITABLE (MSTATUS_MIE | MSTATUS_MPIE | MSTATUS_MPP_MACHINE)
#define MUST_WAIT 1
#define WAITER_BYTES 64
#define WAITER_REGISTERS 1, 8, 9, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27

/*
 * A CSR word, whose registers are x0 or tp:
 *
 *   | csr: 12 | rs1[4:1] |   | rs1[0] | funct3 | rd[4:1] |   | rd[0] | opcode |
 *        the high half              the second byte             the first
 */
#define SERVICE_BYTE 0x1b
#define READ_BYTE 0x22      /* csrrs tp */
#define WRITE_BYTE 0x10 /* csrrw x0 */
#define BYTE_TO_TP 0x02
#define HALF_MRET 0x050
#define HALF_FROM_TP 0x002
#define HALF_OF_FOUR 0x400  /* only mscratch, mepc, mcause and mtval have this bit */
#define HALF_MSTATUS 0x3000
#define FUNCT3_WRITE 1
#define FUNCT3_SETS_OR_CLEARS 2
#define FUNCT3_IMMEDIATE 4

    .globl sc_handlers_area
sc_handlers_area:
    .skip AREA_BYTES

/* Turns the high half in a0, for one of those four, into the address of its copy. */
.macro locate_copy
    andi a0, a0, 3 << 4
    srli a0, a0, 2
    lw a1, COPIES(sp)
    add a0, a0, a1
.endm

/* The guest's mask is the real one, which the trap has moved to MPIE. */
.macro read_mstatus scratch
    lw \scratch, COPIES(sp)
    lw tp, MSTATUS_COPY(\scratch)
    andi tp, tp, ~MSTATUS_MIE
    csrr \scratch, mstatus
    andi \scratch, \scratch, MSTATUS_MPIE
    srli \scratch, \scratch, 4
    or tp, tp, \scratch
.endm

.macro resume_at_a0
    csrw mepc, a0
    lw a0, 4 * 10(sp)
    lw a1, 4 * 11(sp)
    take_back_sp
    mret
.endm

.macro resume_after_word
    csrr a0, mepc
    addi a0, a0, 4
    resume_at_a0
.endm

/* Calls C on the stack for traps, which in a wait lies below the frames of what waits. */
.macro call_on_trap_stack function
    lw sp, TRAP_STACK(sp)
    call \function
    la sp, sc_guest_registers
.endm

/* An interrupt that comes at a CSR word is taken again after it, unless the word may mask it. */
    .text
    .option rvc
    .balign 4
    .globl sc_handlers_entry
sc_handlers_entry:
    save_sp_a0_a1 sc_handlers_entry
    csrr a0, mepc
    lbu a1, 0(a0)
    addi a1, a1, -SERVICE_BYTE
    bnez a1, .Lfor_the_core
    lbu a1, 1(a0)
    lhu a0, 2(a0)
    addi a1, a1, -READ_BYTE
    bnez a1, .Lnot_a_read
    andi a1, a0, HALF_OF_FOUR | HALF_FROM_TP
    addi a1, a1, -HALF_OF_FOUR
    bnez a1, .Lnot_of_the_four
    locate_copy
    lw tp, 0(a0)
    resume_after_word

.Lnot_of_the_four:
    li a1, HALF_MSTATUS
    bne a0, a1, .Lmaybe_mstatus
    read_mstatus a0
    resume_after_word

.Lnot_a_read:
    addi a1, a1, READ_BYTE - WRITE_BYTE
    beqz a1, .Lwrite
    addi a1, a1, WRITE_BYTE
    beqz a1, .Lservice
    addi a1, a1, -(WRITE_BYTE | BYTE_TO_TP)
    bnez a1, .Lmaybe_mstatus
.Lswap:
    /* mepc cannot hold an odd value, so the core gets those. */
    andi a1, tp, 1
    bnez a1, .Lfor_the_core
    andi a1, a0, HALF_OF_FOUR | HALF_FROM_TP
    addi a1, a1, -(HALF_OF_FOUR | HALF_FROM_TP)
    bnez a1, .Lfor_the_core
    locate_copy
    lw a1, 0(a0)
    sw tp, 0(a0)
    mv tp, a1
    resume_after_word

/* A handler puts mstatus back, still masked. */
.Lwrite:
    andi a1, a0, HALF_OF_FOUR
    bnez a1, .Lswap
    li a1, HALF_MSTATUS | HALF_FROM_TP
    bne a0, a1, .Lmaybe_mstatus
    csrr a1, mstatus
    srli a1, a1, 4
    or a1, a1, tp
    andi a1, a1, MSTATUS_MIE
    bnez a1, .Lmaybe_mstatus
    li a0, MSTATUS_WRITABLE
    and a0, a0, tp
    lw a1, COPIES(sp)
    sw a0, MSTATUS_COPY(a1)
    resume_after_word

/*
 * An mret that unmasks with nothing due, and leads to a point that the core recalls. This does as
 * its leave_handler() would. mie is 0 while it has stops planted, and tp is free at an mret.
 */
.Lservice:
    addi a0, a0, -HALF_MRET
    bnez a0, .Lfor_the_core
    lw a0, TRAP_STACK(sp)
    bne a0, sp, .Lfor_the_core
    csrr a0, mie
    beqz a0, .Lfor_the_core
    csrr a1, mip
    and a0, a0, a1
    bnez a0, .Lfor_the_core
    lw a1, COPIES(sp)
    lw a0, MSTATUS_COPY(a1)
    andi a0, a0, MSTATUS_MPIE
    beqz a0, .Lfor_the_core
    lw tp, MEPC_COPY(a1)
    lbu a0, VAIN_FETCHES(a1)
    bnez a0, .Lwatching
.Lrecall:
    srli a0, tp, 3
    xor a0, a0, tp
    andi a0, a0, 7 << 1
    slli a0, a0, 3
    add a0, a0, a1
    lw a1, RECENT + 4(a0)
    beq a1, tp, 1f
    addi a0, a0, 8
    lw a1, RECENT + 4(a0)
    bne a1, tp, .Lfor_the_core
1:  lw a0, RECENT(a0)
    beqz a0, .Lfor_the_core
    lw a1, COPIES(sp)
    sw a0, CALM_START(a1)
    sw zero, GRACES(a1)
    sh zero, STREAK(a1)
    sb zero, IS_SLOWED(a1)
    li tp, MSTATUS_MPIE
    sw tp, MSTATUS_COPY(a1)
    csrs mstatus, tp
    lw a1, CACHE_ADDRESS(sp)
    add a0, a0, a1
    resume_at_a0

/* The core must see the task that it watches, and any other once that one starves. */
.Lwatching:
    lhu a0, REQUESTS_AHEAD(a1)
    sltiu a0, a0, MOST_REQUESTS_AHEAD
    beqz a0, .Lfor_the_core
    store_sp
    lw a0, 4 * 2(sp)
    slli a0, a0, 8
    xor a0, a0, tp
    lw a1, WATCHED(a1)
    beq a0, a1, .Lfor_the_core
    lw a1, COPIES(sp)
    j .Lrecall

.Lmaybe_mstatus:
    csrr a1, mepc
    lbu a1, 1(a1)
    srli a1, a1, 4 /* | rs1[0] | funct3 | */
    sw a2, 4 * 12(sp)
    li a2, HALF_MSTATUS
    sub a0, a0, a2 /* rs1[4:1], if it is mstatus */
    srli a2, a0, 4
    bnez a2, .Lgive_up_a2
    csrr a2, mcause
    bltz a2, .Lgive_up_a2
    andi a2, a1, FUNCT3_IMMEDIATE
    beqz a2, 1f
    slli a0, a0, 1
    srli a2, a1, 3
    or a0, a0, a2
    j 2f
1:  beqz a0, 2f
    mv a0, tp
2:  /* a0 is the operand. Only the core may unmask in a wait. */
    andi a2, a0, MSTATUS_MIE
    beqz a2, 3f
    lw a2, TRAP_STACK(sp)
    bne a2, sp, .Lgive_up_a2
3:  read_mstatus a2
    andi a2, a1, FUNCT3_SETS_OR_CLEARS
    beqz a2, 4f
    mv a2, a0
    or a0, a0, tp
    andi a1, a1, FUNCT3_WRITE /* with the other bit, it clears */
    beqz a1, 4f
    xor a0, a0, a2
4:  li a1, MSTATUS_WRITABLE
    and a0, a0, a1
    lw a1, COPIES(sp)
    sw a0, MSTATUS_COPY(a1)
    slli a0, a0, 4
    andi a0, a0, MSTATUS_MPIE
    li a1, MSTATUS_MPIE
    csrc mstatus, a1
    csrs mstatus, a0
    lw a2, 4 * 12(sp)
    resume_after_word

.Lgive_up_a2:
    lw a2, 4 * 12(sp)
.Lfor_the_core:
    store_sp
    .irp n, CLOBBERED, 3, 4
    sw x\n, 4 * \n(sp)
    .endr
    csrr a0, mepc
    sw a0, FRAME_PC(sp)
    csrr a0, mcause
    sw a0, FRAME_CAUSE(sp)
    csrr a0, mip
    sw a0, FRAME_PENDING(sp)
    csrr a0, mstatus
    andi a0, a0, MSTATUS_MPIE
    sw a0, FRAME_IS_UNMASKED(sp)
    addi a0, sp, FRAME
    call_on_trap_stack sc_client_interrupts_trap
    bnez a0, .Lnot_settled
.Lresume_by_frame:
    lw a0, FRAME_PC(sp)
    csrw mepc, a0
    lw a0, FRAME_ENABLED(sp)
    csrw mie, a0
    li a1, MSTATUS_MPIE
    csrs mstatus, a1
    lw a0, FRAME_IS_UNMASKED(sp)
    bnez a0, 1f
    csrc mstatus, a1
1:  fence.i
    .irp n, CLOBBERED, 4, 10, 11, 2
    lw x\n, 4 * \n(sp)
    .endr
    mret

.Lnot_settled:
    lw tp, 4 * 4(sp)
    sw zero, 0(sp)
    .irp n, PRESERVED
    sw x\n, 4 * \n(sp)
    .endr
    bgtz a0, 1f
    call_on_trap_stack sc_handlers_serve
    beqz a0, .Lresume_all_by_frame
1:  addi a0, a0, -MUST_WAIT
    bnez a0, .Lparked
    call_on_trap_stack sc_handlers_wait
.Lresume_all_by_frame:
    /* A handler's mret in the wait has left another mode there. */
    li a0, MSTATUS_MPP_MACHINE
    csrs mstatus, a0
    .irp n, PRESERVED
    lw x\n, 4 * \n(sp)
    .endr
    j .Lresume_by_frame

/* Runs the guest as the frame says, and returns when the core has parked it. */
    .globl sc_handlers_run
sc_handlers_run:
    addi sp, sp, -WAITER_BYTES
    .set slot, 0
    .irp n, WAITER_REGISTERS
    sw x\n, slot(sp)
    .set slot, slot + 4
    .endr
    mv a0, sp
    la sp, sc_guest_registers
    sw a0, TRAP_STACK(sp)
    j .Lresume_all_by_frame

.Lparked:
    lw a0, TRAP_STACK(sp)
    sw sp, TRAP_STACK(sp)
    mv sp, a0
    .set slot, 0
    .irp n, WAITER_REGISTERS
    lw x\n, slot(sp)
    .set slot, slot + 4
    .endr
    addi sp, sp, WAITER_BYTES
    ret
