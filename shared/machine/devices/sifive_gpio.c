#include "shared/machine/devices/sifive_gpio.h"

/* Each has a bit for each pin. */
enum {
    INPUT,
    INPUT_ENABLE,
    OUTPUT_ENABLE,
    OUTPUT,
    PULL_UP,
    DRIVE_STRENGTH,
    RISE_ENABLE,
    RISE_PENDING,
    FALL_ENABLE,
    FALL_PENDING,
    HIGH_ENABLE,
    HIGH_PENDING,
    LOW_ENABLE,
    LOW_PENDING,
    FUNCTION_ENABLE,
    FUNCTION_SELECT,
    OUTPUT_INVERT,
    REGISTER_COUNT
};

static void sense_pins(uint32_t *registers)
{
    uint32_t driven = registers[OUTPUT_ENABLE], before = registers[INPUT];
    uint32_t levels =
        (driven & (registers[OUTPUT] ^ registers[OUTPUT_INVERT])) | (~driven & registers[PULL_UP]);
    uint32_t input = registers[INPUT] = levels & registers[INPUT_ENABLE];
    registers[RISE_PENDING] |= input & ~before;
    registers[FALL_PENDING] |= ~input & before;
    registers[HIGH_PENDING] |= input;
    registers[LOW_PENDING] |= ~input;
}

static uint32_t load(struct sc_peripheral *self, uint32_t offset)
{
    const uint32_t *registers = sc_peripheral_state(self);
    return registers[offset / 4];
}

static void store(struct sc_peripheral *self, uint32_t offset, uint32_t width, uint32_t value)
{
    (void)width;
    uint32_t *registers = sc_peripheral_state(self), index = offset / 4, requests = 0;
    if (index == RISE_PENDING || index == FALL_PENDING || index == HIGH_PENDING ||
        index == LOW_PENDING)
        registers[index] &= ~value;
    else if (index != INPUT)
        registers[index] = value;
    sense_pins(registers);
    for (uint32_t enable = RISE_ENABLE; enable <= LOW_ENABLE; enable += 2)
        requests |= registers[enable] & registers[enable + 1];
    sc_peripheral_request(self, requests);
}

static const struct sc_port port = {0, 4 * REGISTER_COUNT, .yields_to_memory = true};

const struct sc_peripheral_kind sc_sifive_gpio_kind = {sizeof(uint32_t[REGISTER_COUNT]), &port, 1,
                                                       .load = load, .store = store};
