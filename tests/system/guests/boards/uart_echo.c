/* Echoes the first UART up to a full stop, and ends with status 7. */
#include <stdint.h>

#ifdef SIFIVE_E
#define UART ((volatile int32_t *)0x10013000)

int main(void)
{
    UART[2] = UART[3] = 1;
    for (int32_t byte; (byte = UART[1]) != '.';) {
        if (byte >= 0)
            UART[0] = byte;
    }
    return 7;
}
#else
#define UART ((volatile uint8_t *)0x10000000)
#define FINISHER (*(volatile uint32_t *)0x00100000)

void _start(void)
{
    for (;;) {
        while (!(UART[5] & 0x01))
            continue;
        uint8_t byte = UART[0];
        if (byte == '.')
            break;
        while (!(UART[5] & 0x20))
            continue;
        UART[0] = byte;
    }
    for (;;)
        FINISHER = 7 << 16 | 0x3333;
}
#endif
