/* A machine's way to guest memory and device registers. On false, the run has ended in a fault. */
#ifndef SC_MACHINE_BUS_H
#define SC_MACHINE_BUS_H

#include "shared/machine/machine.h"

/* An access below this goes through a null pointer, unless the guest is linked near by. */
enum {
    SC_BUS_NULL_BYTES = 4096
};

/*
 * The access of the instruction at the pc. A load's `*raw` still has to be extended. False may
 * also mean that an access fault has been raised for the guest's handler.
 */
bool sc_bus_load(struct sc_machine *machine, uint32_t address, uint32_t width, uint32_t *raw);
bool sc_bus_store(struct sc_machine *machine, uint32_t address, uint32_t width, uint32_t value);

/* Copies for system calls, which see plain memory only. */
bool sc_bus_read(struct sc_machine *machine, uint32_t address, void *bytes, size_t size);
bool sc_bus_write(struct sc_machine *machine, uint32_t address, const void *bytes, size_t size);

/* Checks a store whose bytes go to a data cache instead. */
bool sc_bus_admit_cached_store(struct sc_machine *machine, uint32_t address, uint32_t size);

/* Whether accesses to that range must reach the bus, and not a data cache. */
bool sc_bus_has_registers(const struct sc_machine *machine, uint32_t address, uint32_t size);

#endif
