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

/* The same, past any proxy. */
bool sc_bus_read_memory(struct sc_machine *machine, uint32_t address, void *bytes, size_t size);
bool sc_bus_write_memory(struct sc_machine *machine, uint32_t address, const void *bytes,
                         size_t size);

/* A call that reads as it acts asks this first, since a proxy may have it made again. */
bool sc_bus_can_read(struct sc_machine *machine, uint32_t address, size_t size);

/* Zeroes whole units that the guest has given up. */
void sc_bus_clear(struct sc_machine *machine, uint32_t address, uint32_t size);

/* Whether the timer or a sensor has an address in that range. */
bool sc_bus_has_registers(const struct sc_machine *machine, uint32_t address, uint32_t size);

/* Reads a path that ends in a zero byte. Returns 0 or a negative errno. */
int sc_bus_read_path(struct sc_machine *machine, uint32_t address, char *path, size_t capacity);

/* Move bytes between memory and a file. Each returns the count or a negative errno. */
int64_t sc_bus_read_file(struct sc_machine *machine, uint32_t handle, uint32_t address,
                         uint32_t size);
int64_t sc_bus_write_file(struct sc_machine *machine, uint32_t handle, uint32_t address,
                          uint32_t size);

#endif
