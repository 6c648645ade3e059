#include "shared/machine/devices/peripheral.h"

#include <stdlib.h>

void *sc_peripherals_add(struct sc_peripherals *peripherals, const struct sc_peripheral_kind *kind,
                         size_t state_bytes, const struct sc_port *ports, size_t port_count)
{
    void *state = sc_alloc(1, state_bytes);
    SC_PUSH(peripherals->states, state);
    for (size_t i = 0; i < port_count; i++)
        SC_PUSH(peripherals->ports, (struct sc_mapped_port){ports[i], kind, state});
    return state;
}

void *sc_peripherals_find(const struct sc_peripherals *peripherals,
                          const struct sc_peripheral_kind *kind)
{
    for (size_t i = 0; i < peripherals->ports.count; i++) {
        if (peripherals->ports.items[i].kind == kind)
            return peripherals->ports.items[i].state;
    }
    return NULL;
}

void sc_peripherals_free(struct sc_peripherals *peripherals)
{
    for (size_t i = 0; i < peripherals->states.count; i++)
        free(peripherals->states.items[i]);
    free(peripherals->states.items);
    free(peripherals->ports.items);
    *peripherals = (struct sc_peripherals){0};
}
