#include "shared/machine/devices/table.h"

#include "shared/machine/devices/sensor.h"
#include "shared/machine/devices/timer.h"

/* Sensors come first, so that the user may put one over any other register. */
static const struct sc_peripheral_kind *const kinds[] = {
    &sc_sensor_kind,
    &sc_timer_kind,
};

void sc_peripherals_init(struct sc_peripherals *peripherals,
                         const struct sc_peripheral_config *config)
{
    *peripherals = (struct sc_peripherals){0};
    for (size_t i = 0; i < SC_COUNT(kinds); i++)
        kinds[i]->attach(peripherals, config);
}

sc_picoseconds sc_peripherals_rise_time(struct sc_peripherals *peripherals,
                                        const struct sc_clock *clock, uint32_t lines)
{
    return lines & SC_LINE_TIMER
               ? sc_timer_deadline(sc_peripherals_find(peripherals, &sc_timer_kind), clock)
               : SC_CLOCK_NEVER;
}

uint32_t sc_peripherals_raised(struct sc_peripherals *peripherals, const struct sc_clock *clock,
                               uint32_t lines)
{
    return sc_peripherals_rise_time(peripherals, clock, lines) == 0 ? SC_LINE_TIMER : 0;
}
