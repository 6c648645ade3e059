/* Exceptions that an instruction raises by itself. The exit status is not zero on purpose. */
#include "trap_report.h"

int main(void)
{
    /* The second round finds the code in the cache, and has interrupts unmasked. */
    for (int round = 0; round < 2; round++) {
        PROVOKE("ecall", "ecall", 0);
        PROVOKE("ebreak", ".option push\n .option norvc\n ebreak\n .option pop", 0);
        PROVOKE("c.ebreak", "c.ebreak", 0);
        PROVOKE("zero halfword", ".2byte 0", 0);
        PROVOKE("custom-0", ".4byte 0x1234500b", 0);
        PROVOKE("custom-1", ".4byte 0x0010002b", 0);
        PROVOKE("floating point", ".4byte 0x00b57553", 0);
        PROVOKE("unknown CSR", "csrr a0, 0x7ff", 0);
        PROVOKE("read-only CSR", "csrw mhartid, a1", 1);
        show("mstatus", READ_CSR(mstatus) & (MSTATUS_MIE | MSTATUS_MPIE));
        UNMASK();
    }
    return 7;
}
