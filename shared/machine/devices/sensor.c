#include "shared/machine/devices/sensor.h"

struct sensor {
    const struct sc_samples *samples;
    size_t position;
};

static void attach(struct sc_peripherals *peripherals, const struct sc_peripheral_config *config)
{
    for (size_t i = 0; i < config->sensor_count; i++) {
        struct sc_port port = {config->sensors[i].address, 1, .takes_any_width = true};
        struct sensor *sensor =
            sc_peripherals_add(peripherals, &sc_sensor_kind, sizeof *sensor, &port, 1);
        sensor->samples = config->sensors[i].samples;
    }
}

static uint32_t load(void *state, const struct sc_clock *clock, uint32_t address)
{
    (void)clock;
    (void)address;
    struct sensor *sensor = state;
    uint32_t sample = sensor->samples->values[sensor->position];
    sensor->position = (sensor->position + 1) % sensor->samples->count;
    return sample;
}

const struct sc_peripheral_kind sc_sensor_kind = {.attach = attach, .load = load};
