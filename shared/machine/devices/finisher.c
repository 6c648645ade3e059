#include "shared/machine/devices/finisher.h"

/* The low half of a store. The high half is the status of a failure. */
enum {
    FAIL = 0x3333,
    PASS = 0x5555,
    RESET = 0x7777,
};

static void watch(struct sc_peripheral *self, uint32_t value)
{
    const struct sc_peripherals *board = self->board;
    uint16_t command = (uint16_t)value;
    if (command == FAIL || command == PASS)
        board->host->exit(board->context, command == FAIL ? value >> 16 : 0);
    else if (command == RESET)
        board->host->halt(board->context, "the guest asks the board for a reset, so the run ends");
}

static const struct sc_port port = {0, 1, .takes_any_width = true, .yields_to_memory = true};

const struct sc_peripheral_kind sc_finisher_kind = {0, &port, 1, .watch = watch};
