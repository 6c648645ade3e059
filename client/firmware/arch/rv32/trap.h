/* The traps that are not the core's. */
#ifndef SC_FIRMWARE_ARCH_RV32_TRAP_H
#define SC_FIRMWARE_ARCH_RV32_TRAP_H

#include <stdint.h>

/*
 * Serves the trap at `pc`, given the guest's registers, and returns where the guest resumes.
 * `core_error` is 0 if the core was not asked.
 */
uint32_t sc_firmware_trap(uint32_t *x, uint32_t pc, int core_error);

#endif
