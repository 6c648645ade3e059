/* A machine's way to guest memory and device registers. On false, the run has ended in a fault. */
#ifndef SC_MACHINE_BUS_H
#define SC_MACHINE_BUS_H

#include "shared/machine/machine.h"

/* The access of the instruction at the pc. A load's `*raw` still has to be extended. */
bool sc_bus_load(struct sc_machine *machine, uint32_t address, uint32_t width, uint32_t *raw);
bool sc_bus_store(struct sc_machine *machine, uint32_t address, uint32_t width, uint32_t value);

/* Copies for system calls, which see plain memory only. */
bool sc_bus_read(struct sc_machine *machine, uint32_t address, void *bytes, size_t size);
bool sc_bus_write(struct sc_machine *machine, uint32_t address, const void *bytes, size_t size);

/* Checks a store whose bytes go to a data cache instead. */
bool sc_bus_admit_cached_store(struct sc_machine *machine, uint32_t address, uint32_t size);

/* Whether a peripheral has an address in that range. */
bool sc_bus_has_registers(const struct sc_machine *machine, uint32_t address, uint32_t size);

#endif
