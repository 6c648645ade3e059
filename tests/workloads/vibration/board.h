/* The hardware: QEMU's virt board, or sifive_e if SIFIVE_E is defined. */
#ifndef VIBRATION_BOARD_H
#define VIBRATION_BOARD_H

#include <stdbool.h>
#include <stdint.h>

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define MTIMECMP_LOW REGISTER(0x2004000)
#define MTIMECMP_HIGH REGISTER(0x2004004)
#define MTIME_LOW REGISTER(0x200bff8)
#define MTIME_HIGH REGISTER(0x200bffc)
#define PLIC_PRIORITY(source) REGISTER(0xc000000 + 4 * (source))
#define PLIC_ENABLE REGISTER(0xc002000)
#define PLIC_THRESHOLD REGISTER(0xc200000)
#define PLIC_CLAIM REGISTER(0xc200004)
#define SENSOR_DATA REGISTER(0x10020000)

enum {
    MTIME_HZ = 10000000,
    SENSOR_SOURCE = 12,
};

#define READ_CSR(name)                                                                             \
    ({                                                                                             \
        uint32_t value_;                                                                           \
        __asm__ volatile("csrr %0, " #name : "=r"(value_));                                        \
        value_;                                                                                    \
    })

static inline uint64_t board_time(void)
{
    uint32_t high, low;
    do {
        high = MTIME_HIGH;
        low = MTIME_LOW;
    } while (high != MTIME_HIGH);
    return (uint64_t)high << 32 | low;
}

void board_start_uart(void);
void board_write(const char *text);
/* Asks the debugger. With none attached, the call traps and the line stays empty. */
void board_command_line(char *line, uint32_t size);
_Noreturn void board_power_off(uint32_t status);

#endif
