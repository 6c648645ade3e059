/* The guest's copies of the CSRs that the firmware needs for itself, or the board lacks. */
#ifndef SC_FIRMWARE_ARCH_RV32_CSR_H
#define SC_FIRMWARE_ARCH_RV32_CSR_H

#include <stdbool.h>
#include <stdint.h>

/* Runs a CSR instruction on the guest's registers `x`. False if there is no copy of that CSR. */
bool sc_service_csr(uint32_t *x, uint32_t word);

/* Reads time or timeh for a processor that lacks them. False if `word` is no such read. */
bool sc_service_time(uint32_t *x, uint32_t word);

#endif
