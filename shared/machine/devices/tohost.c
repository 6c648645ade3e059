#include "shared/machine/devices/tohost.h"

static void watch(struct sc_peripheral *self, uint32_t value)
{
    const struct sc_peripherals *board = self->board;
    bool *has_warned = sc_peripheral_state(self);
    if (value & 1) {
        board->host->exit(board->context, value >> 1);
    } else if (value && !*has_warned) {
        board->host->warn(board->context, "the guest asks for a system call through tohost, and "
                                          "gets no answer; tohost serves only to exit");
        *has_warned = true;
    }
}

static const struct sc_port port = {0, 1, .takes_any_width = true};

const struct sc_peripheral_kind sc_tohost_kind = {sizeof(bool), &port, 1, .watch = watch};
