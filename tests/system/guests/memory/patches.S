/* Runs `victim`, writes the variables around it, stores in the selected way, and runs it again. */
#include "macros.inc"

#define LI_A0_2 0x00200513

function guest_main
    slli s1, a0, 2
    call victim
    jal print_word
    la s2, victim
    li s3, LI_A0_2

    /* So many stores to a known address get the victim's block pinned. */
    .rept 24
    sw s3, after, t1
    .endr
    sw s3, -4(s2)
    sw s3, 8(s2)
    la t1, ways
    add t1, t1, s1
    lw t1, 0(t1)
    jalr t1
    fence.i
    call victim
    jal print_word
    li a0, 0
    j guest_exit
end guest_main

.macro way name
    .pushsection .data
    .word \name
    .popsection
function \name
.endm

.macro done name
    ret
end \name
.endm

    .data
    .balign 4
ways:
    .text

way only_beside
    sb s3, -1(s2)
    sw s3, -5(s2)
    sh s3, 9(s2)
    addi t1, s2, 8
    amoadd.w zero, s3, (t1)
    mv t2, sp
    mv sp, s2
    sw s3, 8(sp)
    mv sp, t2
done only_beside

way far_from_variables
    sw s3, long_victim + 128, t1
done far_from_variables

way by_byte
    sb s3, 7(s2)
done by_byte

way by_halfword
    sh s3, 2(s2)
done by_halfword

way by_word
    sw s3, 0(s2)
done by_word

way misaligned
    sw s3, 7(s2)
done misaligned

way across_blocks
    sw s3, -2(s2)
done across_blocks

way by_atomic
    amoswap.w zero, s3, (s2)
done by_atomic

way by_sc
1:  lr.w t1, (s2)
    sc.w t1, s3, (s2)
    bnez t1, 1b
done by_sc

way through_sp
    mv t2, sp
    addi sp, s2, -16
    sw s3, 16(sp)
    mv sp, t2
done through_sp

way through_gp
    la gp, victim
    sw s3, 0(gp)
done through_gp

way at_known_address
    sw s3, victim, t1
done at_known_address

way by_system_call
    li a0, 0
    addi a1, s2, -2
    li a2, 6
    li a7, 63 /* read */
    ecall
done by_system_call

/* Nothing shows the planner that `unseen` is code. */
way into_unseen_code
    lw t1, unseen_pointer
    sw s3, 0(t1)
    fence.i
    jr t1
done into_unseen_code

/* Reads enough to push every changed block out of a small dcache. */
way then_evicted
    sw s3, 0(s2)
    la t1, stack_top
    li t2, 64
1:  addi t1, t1, -64
    lw zero, 0(t1)
    addi t2, t2, -1
    bnez t2, 1b
done then_evicted

function long_victim
    churn 40
    ret
end long_victim

    .section .before, "aw"
    .balign 512
    .skip 512

    .option norvc
    .section .victim, "ax"
function victim
    li a0, 1
    ret
end victim

    .section .after, "aw"
after:
    .word 0, 0
unseen:
    li a0, 1
    ret
unseen_pointer:
    .word unseen
