/*
 * 40 KB of functions that run once, and each of which calls the few before it. Links that lead
 * backwards need records, and these are more than a cache of any size has.
 */
#include "macros.inc"

.altmacro
.macro call_helper number
    jal helper\number
.endm

.macro define number
function helper\number
    churn 20, \number
    ret
end helper\number

function step\number
    mv s2, ra
    .set back, 0
    .rept 12
    .if \number >= back
    call_helper %(\number - back)
    .endif
    .set back, back + 1
    .endr
    jr s2
end step\number
.endm

.macro call_step number
    jal step\number
.endm

#define STEPS 110

function guest_main
    .set count, 0
    .rept STEPS
    call_step %count
    .set count, count + 1
    .endr
    finish
end guest_main

    .set count, 0
    .rept STEPS
    define %count
    .set count, count + 1
    .endr
