/* What a kind of peripheral implements. Each is one file, and one row of table.c. */
#ifndef SC_MACHINE_DEVICES_PERIPHERAL_H
#define SC_MACHINE_DEVICES_PERIPHERAL_H

#include <stdbool.h>

#include "shared/base/alloc.h"
#include "shared/machine/clock/clock.h"
#include "shared/machine/devices/samples.h"

/* What the user has asked of a board's peripherals. */
struct sc_peripheral_config {
    const struct sc_sensor *sensors;
    size_t sensor_count;
};

/* Registers in a row. */
struct sc_port {
    uint32_t address, bytes;
    bool takes_any_width;  /* else an access must lie wholly within it */
    bool yields_to_memory; /* a guest that is linked over it gets memory there */
};

/* The processor's interrupt inputs, as bits. On RISC-V they are those of mip. */
enum {
    SC_LINE_SOFTWARE = 1 << 3,
    SC_LINE_TIMER = 1 << 7,
    SC_LINE_EXTERNAL = 1 << 11,
    SC_LINES_ALL = SC_LINE_SOFTWARE | SC_LINE_TIMER | SC_LINE_EXTERNAL,
};

struct sc_peripherals;

struct sc_peripheral_kind {
    /* Calls sc_peripherals_add for each one of this kind that the board has. */
    void (*attach)(struct sc_peripherals *peripherals, const struct sc_peripheral_config *config);
    /* The register's bits from `address` up. */
    uint32_t (*load)(void *state, const struct sc_clock *clock, uint32_t address);
    /* NULL if stores go to the memory behind it. */
    void (*store)(void *state, const struct sc_clock *clock, uint32_t address, uint32_t width,
                  uint32_t value);
};

struct sc_mapped_port {
    struct sc_port port;
    const struct sc_peripheral_kind *kind;
    void *state;
};

/* One board's. All zeros has none. */
struct sc_peripherals {
    SC_ARRAY(struct sc_mapped_port) ports; /* where two overlap, the first answers */
    SC_ARRAY(void *) states;
};

/* Adds a peripheral with those ports, and returns its state: `state_bytes` of zeros. */
void *sc_peripherals_add(struct sc_peripherals *peripherals, const struct sc_peripheral_kind *kind,
                         size_t state_bytes, const struct sc_port *ports, size_t port_count);

/* The state of the first of that kind, or NULL. */
void *sc_peripherals_find(const struct sc_peripherals *peripherals,
                          const struct sc_peripheral_kind *kind);

void sc_peripherals_free(struct sc_peripherals *peripherals);

static inline bool sc_port_holds(struct sc_port port, uint32_t address, uint32_t width)
{
    uint32_t offset = address - port.address;
    return offset < port.bytes && (port.takes_any_width || width <= port.bytes - offset);
}

#endif
