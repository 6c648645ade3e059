#include "shared/machine/devices/plic.h"

enum {
    SOURCES = SC_BOARD_MODEL_LAST_IRQ + 1, /* source 0 stands for none */
    WORDS = SOURCES / 32,
    PRIORITY_MASK = 7,
};

enum {
    PRIORITIES = 0,
    PENDING = 0x1000,
    ENABLES = 0x2000,
    THRESHOLD = 0x200000,
    CLAIM = 0x200004,
};

/* What is pending is kept by the peripherals, so that several can share a source. */
struct plic {
    uint32_t enabled[WORDS], claimed[WORDS];
    uint8_t priorities[SOURCES];
    uint8_t threshold;
};

static uint32_t bit_of(uint32_t source)
{
    return 1U << source % 32;
}

static bool lets_through(const struct plic *plic, uint32_t source)
{
    return plic->enabled[source / 32] & ~plic->claimed[source / 32] & bit_of(source) &&
           plic->priorities[source] > plic->threshold;
}

static uint32_t pending_word(const struct sc_peripherals *board, uint32_t word)
{
    uint32_t pending = 0;
    for (size_t i = 0; i < board->all.count; i++) {
        const struct sc_peripheral *peripheral = board->all.items[i];
        for (uint32_t left = peripheral->requests; left; left &= left - 1) {
            uint32_t source = peripheral->irq + (uint32_t)__builtin_ctz(left);
            pending |= source / 32 == word ? bit_of(source) : 0;
        }
    }
    return pending;
}

/* The highest priority wins, and then the lowest number. */
static uint32_t most_urgent(struct sc_peripheral *self)
{
    const struct plic *plic = sc_peripheral_state(self);
    uint32_t best = 0;
    for (uint32_t word = 0; word < WORDS; word++) {
        uint32_t left = plic->enabled[word] ? pending_word(self->board, word) : 0;
        for (; left; left &= left - 1) {
            uint32_t source = 32 * word + (uint32_t)__builtin_ctz(left);
            if (lets_through(plic, source) && plic->priorities[source] > plic->priorities[best])
                best = source;
        }
    }
    return best;
}

sc_picoseconds sc_plic_rise_time(struct sc_peripheral *plic)
{
    if (most_urgent(plic))
        return 0;
    sc_picoseconds first = SC_CLOCK_NEVER;
    for (size_t i = 0; i < plic->board->all.count; i++) {
        const struct sc_peripheral *peripheral = plic->board->all.items[i];
        if (peripheral->alarm < first && lets_through(sc_peripheral_state(plic), peripheral->irq))
            first = peripheral->alarm;
    }
    return first;
}

static uint32_t claim(struct sc_peripheral *self)
{
    struct plic *plic = sc_peripheral_state(self);
    uint32_t source = most_urgent(self);
    if (!source)
        return 0;
    plic->claimed[source / 32] |= bit_of(source);
    for (size_t i = 0; i < self->board->all.count; i++) {
        struct sc_peripheral *peripheral = self->board->all.items[i];
        if (source - peripheral->irq < 32)
            sc_peripheral_withdraw(peripheral, bit_of(source - peripheral->irq));
    }
    return source;
}

static uint32_t load(struct sc_peripheral *self, uint32_t offset)
{
    const struct plic *plic = sc_peripheral_state(self);
    if (offset >= THRESHOLD)
        return offset >= CLAIM ? claim(self) : plic->threshold;
    if (offset >= ENABLES)
        return plic->enabled[(offset - ENABLES) / 4];
    if (offset >= PENDING)
        return pending_word(self->board, (offset - PENDING) / 4);
    return plic->priorities[offset / 4];
}

static void store(struct sc_peripheral *self, uint32_t offset, uint32_t width, uint32_t value)
{
    (void)width;
    struct plic *plic = sc_peripheral_state(self);
    if (offset >= CLAIM) {
        if (value < SOURCES)
            plic->claimed[value / 32] &= ~bit_of(value);
    } else if (offset >= THRESHOLD) {
        plic->threshold = value & PRIORITY_MASK;
    } else if (offset >= ENABLES) {
        plic->enabled[(offset - ENABLES) / 4] = value;
    } else if (offset < PENDING && offset / 4 != 0) {
        plic->priorities[offset / 4] = value & PRIORITY_MASK;
    }
    self->board->knows_external_rise = false;
}

static void reset(struct sc_peripheral *self)
{
    self->board->plic = self;
}

static const struct sc_port ports[] = {
    {THRESHOLD, 8, .yields_to_memory = true},
    {PRIORITIES, 4 * SOURCES, .yields_to_memory = true},
    {PENDING, 4 * WORDS, .yields_to_memory = true},
    {ENABLES, 4 * WORDS, .yields_to_memory = true},
};

const struct sc_peripheral_kind sc_plic_kind = {sizeof(struct plic), ports,        SC_COUNT(ports),
                                                .reset = reset,      .load = load, .store = store};
