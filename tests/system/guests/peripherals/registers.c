/* Makes seeded random accesses to a board's registers, and prints what it reads. */
#include "board.h"

enum {
    ROUNDS = 400
};

static uint32_t next_random(void)
{
    static uint32_t state;
    state = state * 1664525 + 1013904223;
    return state >> 16 | state << 16;
}

#ifdef SIFIVE_E
#define PRCI 0x10008000
#define GPIO 0x10012000
#define SPARE_UART 0x10023000

static uint32_t read_devices(void)
{
    uint32_t digest = 0;
    for (uint32_t offset = 0; offset <= 0x40; offset += 4)
        digest = digest * 31 + WORD(GPIO + offset);
    return digest;
}

static void stir_devices(void)
{
    uint32_t clock = PRCI + next_random() % 4 * 4, uart = SPARE_UART + 8 + next_random() % 3 * 4;
    show("clock", WORD(clock));
    WORD(clock) = next_random();
    WORD(uart) = next_random() & 0x70003;
    WORD(SPARE_UART) = 'x';
    show("uart", WORD(uart) ^ WORD(SPARE_UART + 4) ^ WORD(SPARE_UART + 0x14) << 8);
    WORD(GPIO + next_random() % 17 * 4) = next_random();
}

static uint32_t random_source(void)
{
    return 4 + next_random() % 36;
}
#else
static uint32_t read_devices(void)
{
    uint32_t enabled = BYTE(UART + 1), line = BYTE(UART + 3);
    BYTE(UART + 3) = line | 0x80;
    uint32_t divisor = BYTE(UART) | BYTE(UART + 1) << 8;
    BYTE(UART + 3) = line;
    return enabled << 28 ^ line << 20 ^ divisor << 8 ^ BYTE(UART + 4) << 24 ^ BYTE(UART + 7);
}

static void stir_devices(void)
{
    uint32_t value = next_random(), line = BYTE(UART + 3);
    switch (next_random() % 7) {
    case 0:
        BYTE(UART + 1) = value & 0xf7;
        break;
    case 1:
        BYTE(UART + 2) = value;
        break;
    case 2:
        BYTE(UART + 3) = 0x80;
        BYTE(UART + value % 2) = value >> 8;
        BYTE(UART + 3) = value >> 16 & 0x3f;
        break;
    case 3:
        BYTE(UART + 2) = value >> 16 & 1; /* below a trigger level, time would matter */
        BYTE(UART + 4) = value | 0x10;
        BYTE(UART) = value >> 8;
        line = BYTE(UART + 5) << 16;
        line |= BYTE(UART) << 8;
        line |= BYTE(UART + 6);
        BYTE(UART + 4) = value & 0xef;
        break;
    case 4:
        BYTE(UART + 7) = value;
        break;
    default:
        line = BYTE(UART + 2) << 8;
        line |= BYTE(UART + 2);
        break;
    }
    uint32_t pending = WORD(PLIC_PENDING);
    show("uart", line);
    show("raised", pending);
}

static uint32_t random_source(void)
{
    return UART_SOURCE;
}
#endif

static void stir_controllers(void)
{
    uint32_t source = random_source();
    uint32_t enabled = next_random();
    WORD(PLIC_ENABLE + source / 32 * 4) = enabled | next_random();
    WORD(PLIC_PRIORITY(source)) = next_random() % 8;
    WORD(PLIC_THRESHOLD) = next_random() % 4;
    WORD(MSIP) = next_random();
    uint32_t lines = pending_lines(), claimed = WORD(PLIC_CLAIM);
    uint32_t digest = claimed << 24 | lines << 12 | pending_lines() | WORD(MSIP);
    if (next_random() % 4)
        WORD(PLIC_CLAIM) = next_random() % 4 ? claimed : source;
    show("claim", digest);
}

int main(void)
{
    for (int round = 0; round < ROUNDS; round++) {
        show("devices", read_devices());
        stir_devices();
        stir_controllers();
    }
    return 0;
}
