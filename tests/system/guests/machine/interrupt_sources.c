/* Each interrupt by itself, then held back, then two at once. VECTORED chooses mtvec's mode. */
#include "virt.h"

static volatile uint32_t taken;
static const char *volatile unsent = "";
static struct {
    uint32_t slot, mcause, mstatus, mip;
} volatile seen[2];

static inline void serve_uart(void)
{
    uint32_t source = WORD_AT(PLIC_CLAIM);
    if (source != UART_SOURCE || (UART_REASON & 15) != UART_ON_EMPTY)
        finish(2);
    if (*unsent)
        UART_DATA = *unsent++;
    else
        UART_ENABLE = 0;
    WORD_AT(PLIC_CLAIM) = source;
}

static void serve(uint32_t slot)
{
    uint32_t cause = READ_CSR(mcause);
    if (taken < 2) {
        seen[taken].slot = slot;
        seen[taken].mcause = cause;
        seen[taken].mstatus = READ_CSR(mstatus) & (MSTATUS_MIE | MSTATUS_MPIE | MSTATUS_MPP);
        seen[taken].mip = READ_CSR(mip) & (SOFTWARE | TIMER | EXTERNAL);
    }
    if (cause == CAUSE_SOFTWARE)
        WORD_AT(MSIP) = 0;
    else if (cause == CAUSE_TIMER)
        stop_timer();
    else if (cause == CAUSE_EXTERNAL)
        serve_uart();
    else
        WRITE_CSR(mepc, READ_CSR(mepc) + 4);
    taken++;
}

#define HANDLER(slot)                                                                              \
    __attribute__((interrupt, aligned(4))) void slot_##slot(void)                                  \
    {                                                                                              \
        serve(slot);                                                                               \
    }
HANDLER(0)

#ifdef VECTORED
HANDLER(3)
HANDLER(7)
HANDLER(11)

/* As in most start-up files, the table is a plain label that only its address leads to. */
extern const char vectors[];
__asm__(".pushsection .text.vectors, \"ax\"\n"
        ".balign 64\n"
        ".option push\n"
        ".option norvc\n"
        "vectors:\n"
        ".irp slot, 0,0,0,3,0,0,0,7,0,0,0,11\n"
        "j slot_\\slot\n"
        ".endr\n"
        ".option pop\n"
        ".popsection");
#define MTVEC ((uint32_t)vectors + 1)
#else
#define MTVEC ((uint32_t)slot_0)
#endif

static void await(const char *title, uint32_t count)
{
    while (taken < count) {
    }
    show(title, taken);
    for (uint32_t i = 0; i < count && i < 2; i++) {
        show("  slot", seen[i].slot);
        show("  mcause", seen[i].mcause);
        show("  mstatus", seen[i].mstatus);
        show("  mip", seen[i].mip);
    }
    taken = 0;
}

static void await_pending(uint32_t bits)
{
    while ((pending_interrupts() & bits) != bits) {
    }
}

static void one_at_a_time(void)
{
    WORD_AT(MSIP) = 1;
    await("software", 1);
    start_timer(2000);
    await("timer", 1);
    UART_ENABLE = UART_ON_EMPTY;
    await("external", 1);
    __asm__ volatile("ecall" : : : "memory");
    await("ecall", 1);

    static const char line[] = "one interrupt a letter\n";
    unsent = line;
    UART_ENABLE = UART_ON_EMPTY;
    await("sent", sizeof line);
}

static void held_back(void)
{
    CLEAR_CSR(mie, SOFTWARE);
    WORD_AT(MSIP) = 1;
    await_pending(SOFTWARE);
    await("disabled", 0);
    SET_CSR(mie, SOFTWARE);
    await("enabled", 1);

    WORD_AT(PLIC_THRESHOLD) = 1;
    UART_ENABLE = UART_ON_EMPTY;
    uint32_t pending = READ_CSR(mip) & EXTERNAL;
    WORD_AT(PLIC_THRESHOLD) = 0;
    await("over the threshold", 1);
    show("pending under it", pending);

    MASK();
    WORD_AT(MSIP) = 1;
    await_pending(SOFTWARE);
    WORD_AT(MSIP) = 0;
    UNMASK();
    await("withdrawn", 0);
}

/* QEMU 7.2 puts the external interrupt last, against the specification: see priorities.c. */
static void two_at_once(void)
{
    MASK();
    start_timer(0);
    WORD_AT(MSIP) = 1;
    await_pending(SOFTWARE | TIMER);
    await("masked", 0);
    WRITE_CSR(mstatus, READ_CSR(mstatus) | MSTATUS_MIE);
    await("software and timer", 2);
}

int main(void)
{
    WRITE_CSR(mtvec, MTVEC);
    show("mode", READ_CSR(mtvec) & 3);
    route_uart();
    WRITE_CSR(mie, SOFTWARE | TIMER | EXTERNAL);
    UNMASK();
    one_at_a_time();
    held_back();
    two_at_once();
    return 0;
}
