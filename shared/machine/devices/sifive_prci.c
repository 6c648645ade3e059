#include "shared/machine/devices/sifive_prci.h"

enum {
    RING_OSCILLATOR,
    CRYSTAL,
    PLL,
    PLL_DIVIDER,
    REGISTER_COUNT
};

enum {
    OSCILLATOR_ENABLE = 1 << 30,
    PLL_USES_CRYSTAL = 1 << 17,
    PLL_BYPASS = 1 << 18,
    DIVIDE_BY_ONE = 1 << 8,
};

#define READY 0x80000000U /* for the PLL: locked */

static void reset(struct sc_peripheral *self)
{
    uint32_t *registers = sc_peripheral_state(self);
    registers[RING_OSCILLATOR] = registers[CRYSTAL] = OSCILLATOR_ENABLE;
    registers[PLL] = PLL_USES_CRYSTAL | PLL_BYPASS;
    registers[PLL_DIVIDER] = DIVIDE_BY_ONE;
}

static uint32_t load(struct sc_peripheral *self, uint32_t offset)
{
    const uint32_t *registers = sc_peripheral_state(self);
    return registers[offset / 4] | (offset / 4 == PLL_DIVIDER ? 0 : READY);
}

static void store(struct sc_peripheral *self, uint32_t offset, uint32_t width, uint32_t value)
{
    (void)width;
    uint32_t *registers = sc_peripheral_state(self);
    registers[offset / 4] = value;
}

static const struct sc_port port = {0, 4 * REGISTER_COUNT, .yields_to_memory = true};

const struct sc_peripheral_kind sc_sifive_prci_kind = {
    sizeof(uint32_t[REGISTER_COUNT]), &port, 1, .reset = reset, .load = load, .store = store};
