#include "shared/machine/devices/actuator.h"

static void watch(struct sc_peripheral *self, uint32_t value)
{
    const struct sc_actuator *actuator = sc_peripheral_state(self);
    if (actuator->record)
        actuator->record(actuator->context, sc_clock_now(self->board->clock), value);
}

static const struct sc_port port = {0, 1, .takes_any_width = true};

static const struct sc_peripheral_kind kind = {sizeof(struct sc_actuator), &port, 1,
                                               .watch = watch};

void sc_actuator_attach(struct sc_peripherals *peripherals, const struct sc_actuator *actuator)
{
    struct sc_actuator *state =
        sc_peripheral_state(sc_peripherals_add(peripherals, &kind, actuator->address, 0));
    *state = *actuator;
}
