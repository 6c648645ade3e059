/* Echoes the UART in capitals: up to a comma by polling, then up to a full stop by interrupts. */
#include "board.h"

/* Negative if nothing has come. */
static int32_t take(void)
{
#ifdef SIFIVE_E
    return WORD(UART + 4);
#else
    return BYTE(UART + 5) & 1 ? BYTE(UART) : -1;
#endif
}

static int32_t echo(void)
{
    int32_t letter = take();
    if (letter >= 0)
        put(letter >= 'a' && letter <= 'z' ? letter - 'a' + 'A' : letter);
    return letter;
}

int main(void)
{
    while (echo() != ',') {
    }
    route(UART_SOURCE, 1);
#ifdef SIFIVE_E
    WORD(UART + 0x10) = 2;
#else
    BYTE(UART + 1) = 1;
#endif
    for (int32_t letter = 0; letter != '.';) {
        uint32_t source = await_source();
        letter = echo();
        WORD(PLIC_CLAIM) = source;
    }
    return 4;
}
