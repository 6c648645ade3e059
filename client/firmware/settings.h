/* What deploy/qemu-device.sh loads beside the firmware, as a factory would program it. */
#ifndef SC_FIRMWARE_SETTINGS_H
#define SC_FIRMWARE_SETTINGS_H

#include <stdint.h>

struct sc_settings {
    uint32_t cache_bytes;
    uint32_t retry_ms; /* how long to keep trying to reconnect */
    uint32_t has_key;
    uint8_t key[16];
    uint32_t seed[2]; /* random, and new at each start */
    uint32_t argument_count, argument_bytes;
    char arguments[]; /* the guest's name and arguments, each ended by a zero */
};

extern const struct sc_settings sc_settings;

/* For a firmware with a data cache, these lie just before the others. */
struct sc_data_settings {
    uint32_t dcache_bytes, scache_bytes, holds_constants_only;
};

static inline const struct sc_data_settings *sc_data_settings(void)
{
    return (const void *)((uintptr_t)&sc_settings - sizeof(struct sc_data_settings));
}

/* The rate of the board's timer lies before those. A loader that does not know it leaves 0. */
static inline uint32_t sc_settings_timer_hz(void)
{
    return *(const uint32_t *)((uintptr_t)sc_data_settings() - sizeof(uint32_t));
}

/* And before that, an enum sc_program_name, whose 0 leaves the choice to the server. */
static inline uint32_t sc_settings_program_name(void)
{
    return *(const uint32_t *)((uintptr_t)sc_data_settings() - 2 * sizeof(uint32_t));
}

#endif
