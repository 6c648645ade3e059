/* Loads, stores and calls to addresses where virt has nothing. */
#include "trap_report.h"

#define HOLE 0x0f000000

int main(void)
{
    for (int round = 0; round < 2; round++) {
        PROVOKE("load through null", "lw a0, 8(a1)", 0);
        PROVOKE("store through null", "sw a0, 12(a1)", 0);
        PROVOKE("byte load", "lbu a0, 3(a1)", HOLE);
        PROVOKE("halfword store", "sh a0, -2(a1)", HOLE);
        PROVOKE("call through null", "jalr a1", 0);
        PROVOKE("jump", "jr 16(a1)", HOLE);
        UNMASK();
    }
    return 0;
}
