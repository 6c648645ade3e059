#include "shared/machine/devices/sensor.h"

struct sensor {
    const struct sc_samples *samples;
    size_t position;
    uint64_t period_ns; /* 0: each load moves on */
};

/* The first sample is there from the start, and is announced after one period. */
static void wake(struct sc_peripheral *self)
{
    struct sensor *sensor = sc_peripheral_state(self);
    sc_picoseconds period = sensor->period_ns * SC_PS_PER_NS;
    sc_picoseconds periods = sc_clock_now(self->board->clock) / period;
    sensor->position = (size_t)((periods - 1) % sensor->samples->count);
    sc_peripheral_request(self, self->irq != 0);
    sc_peripheral_set_alarm(self, (periods + 1) * period);
}

static uint32_t load(struct sc_peripheral *self, uint32_t offset)
{
    (void)offset;
    struct sensor *sensor = sc_peripheral_state(self);
    uint32_t sample = sensor->samples->values[sensor->position];
    if (!sensor->period_ns)
        sensor->position = (sensor->position + 1) % sensor->samples->count;
    sc_peripheral_withdraw(self, 1);
    return sample;
}

static const struct sc_port port = {0, 1, .takes_any_width = true};

static const struct sc_peripheral_kind kind = {sizeof(struct sensor), &port, 1, .load = load,
                                               .wake = wake};

void sc_sensor_attach(struct sc_peripherals *peripherals, const struct sc_sensor *sensor)
{
    struct sc_peripheral *self =
        sc_peripherals_add(peripherals, &kind, sensor->address, sensor->irq);
    struct sensor *state = sc_peripheral_state(self);
    *state = (struct sensor){.samples = sensor->samples, .period_ns = sensor->period_ns};
    if (sensor->period_ns)
        sc_peripheral_set_alarm(self, sensor->period_ns * SC_PS_PER_NS);
}
