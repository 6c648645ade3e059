#include "shared/machine/devices/peripheral.h"

#include <stdlib.h>

struct sc_peripheral *sc_peripherals_add(struct sc_peripherals *peripherals,
                                         const struct sc_peripheral_kind *kind, uint32_t address,
                                         uint32_t irq)
{
    struct sc_peripheral *added = sc_alloc(1, sizeof *added + kind->state_bytes);
    *added = (struct sc_peripheral){SC_CLOCK_NEVER, kind, peripherals, address, .irq = irq};
    SC_PUSH(peripherals->all, added);
    for (size_t i = 0; i < kind->port_count; i++) {
        struct sc_mapped_port mapped = {kind->ports[i], added};
        mapped.port.address += address;
        SC_PUSH(peripherals->ports, mapped);
    }
    if (kind->reset)
        kind->reset(added);
    return added;
}

void *sc_peripherals_find(const struct sc_peripherals *peripherals,
                          const struct sc_peripheral_kind *kind)
{
    for (size_t i = 0; i < peripherals->all.count; i++) {
        if (peripherals->all.items[i]->kind == kind)
            return sc_peripheral_state(peripherals->all.items[i]);
    }
    return NULL;
}

void sc_peripherals_free(struct sc_peripherals *peripherals)
{
    for (size_t i = 0; i < peripherals->all.count; i++)
        free(peripherals->all.items[i]);
    free(peripherals->all.items);
    free(peripherals->ports.items);
    *peripherals = (struct sc_peripherals){0};
}

void sc_peripherals_wake(struct sc_peripherals *peripherals)
{
    peripherals->next_alarm = SC_CLOCK_NEVER;
    for (size_t i = 0; i < peripherals->all.count; i++) {
        struct sc_peripheral *peripheral = peripherals->all.items[i];
        while (sc_clock_has_reached(peripherals->clock, peripheral->alarm)) {
            sc_peripheral_set_alarm(peripheral, SC_CLOCK_NEVER);
            peripheral->kind->wake(peripheral);
        }
        peripherals->next_alarm = SC_MIN(peripherals->next_alarm, peripheral->alarm);
    }
}

void sc_peripheral_request(struct sc_peripheral *self, uint32_t requests)
{
    self->board->knows_external_rise &= !(requests & ~self->requests);
    self->requests |= requests;
}

void sc_peripheral_withdraw(struct sc_peripheral *self, uint32_t requests)
{
    self->board->knows_external_rise &= !(requests & self->requests);
    self->requests &= ~requests;
}

void sc_peripheral_set_alarm(struct sc_peripheral *self, sc_picoseconds time)
{
    self->board->knows_external_rise &= time == self->alarm;
    self->board->next_alarm = SC_MIN(self->board->next_alarm, time);
    self->alarm = time;
}
