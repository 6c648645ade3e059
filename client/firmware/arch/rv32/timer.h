/* The machine timer, as the processor shows it. */
#ifndef SC_FIRMWARE_ARCH_RV32_TIMER_H
#define SC_FIRMWARE_ARCH_RV32_TIMER_H

#include <stdint.h>

/* The value of mtime. */
uint64_t sc_timer_ticks(void);

#endif
