/* The emulated boards: which peripherals each has, and where. */
#ifndef SC_MACHINE_DEVICES_TABLE_H
#define SC_MACHINE_DEVICES_TABLE_H

#include "shared/machine/devices/peripheral.h"

/* Gives a board its peripherals. Free them with sc_peripherals_free. */
void sc_peripherals_init(struct sc_peripherals *peripherals,
                         const struct sc_peripheral_config *config, const struct sc_clock *clock,
                         const struct sc_peripheral_host *host, void *context);

/* What QEMU's board has at an address. */
enum sc_board_area {
    SC_AREA_NOTHING, /* an access faults */
    SC_AREA_DEVICE,  /* emulated here or not */
    SC_AREA_MEMORY,  /* that programs are linked in */
};

enum sc_board_area sc_board_model_area(enum sc_board_model model, uint32_t address);

/* Those of `lines` that are raised now. */
uint32_t sc_peripherals_raised(struct sc_peripherals *peripherals, const struct sc_clock *clock,
                               uint32_t lines);

/*
 * When the first of `lines` rises if the guest does nothing: 0 if one has, or SC_CLOCK_NEVER. Input
 * that is due then may fail to come, so ask again at that time.
 */
sc_picoseconds sc_peripherals_rise_time(struct sc_peripherals *peripherals,
                                        const struct sc_clock *clock, uint32_t lines);

#endif
