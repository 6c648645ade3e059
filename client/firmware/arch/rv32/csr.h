/* The guest's copies of the CSRs that the firmware needs for itself. */
#ifndef SC_FIRMWARE_ARCH_RV32_CSR_H
#define SC_FIRMWARE_ARCH_RV32_CSR_H

#include <stdbool.h>
#include <stdint.h>

/* Runs a CSR instruction on the guest's registers `x`. False if there is no copy of that CSR. */
bool sc_service_csr(uint32_t *x, uint32_t word);

#endif
