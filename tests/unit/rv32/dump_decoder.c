/* Prints each 16-bit encoding as decoded: bits, op, rd, rs1, rs2 and immediate. */
#include <stdio.h>

#include "shared/isa/rv32/insn.h"

int main(void)
{
    for (uint32_t bits = 0; bits <= UINT16_MAX; bits++) {
        struct sc_insn insn = sc_insn_decode(bits);
        if (insn.length == 2)
            printf("%u %s %d %d %d %d\n", bits, sc_op_name(insn.op), insn.rd, insn.rs1, insn.rs2,
                   insn.imm);
    }
    return 0;
}
