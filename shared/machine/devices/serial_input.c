#include "shared/machine/devices/serial_input.h"

#include <string.h>

#define BYTE_TIME (SC_PS_PER_SECOND * 10 / 115200)
/* A look at a silent terminal costs the host a system call. */
#define DRY_TIME (10000 * SC_PS_PER_US)

void sc_serial_input_push(struct sc_serial_input *input, uint8_t byte)
{
    if (input->count < SC_SERIAL_QUEUE_BYTES)
        input->bytes[input->count++] = byte;
}

uint8_t sc_serial_input_take(struct sc_serial_input *input)
{
    if (!input->count)
        return 0;
    uint8_t byte = input->bytes[0];
    memmove(input->bytes, input->bytes + 1, --input->count);
    return byte;
}

static void look(struct sc_serial_input *input, const struct sc_peripherals *board)
{
    int byte = board->host->read_byte(board->context);
    input->has_ended = byte == SC_INPUT_ENDED;
    input->is_dry = byte == SC_INPUT_NOT_YET;
    if (byte >= 0)
        sc_serial_input_push(input, (uint8_t)byte);
    if (input->is_dry)
        input->next_look = sc_clock_now(board->clock) + DRY_TIME;
}

void sc_serial_input_poll(struct sc_serial_input *input, const struct sc_peripherals *board)
{
    if (!input->count && !input->has_ended &&
        (!input->is_dry || sc_clock_has_reached(board->clock, input->next_look)))
        look(input, board);
}

sc_picoseconds sc_serial_input_receive(struct sc_serial_input *input,
                                       const struct sc_peripherals *board, uint32_t depth)
{
    while (input->count < depth && !input->has_ended) {
        if (!sc_clock_has_reached(board->clock, input->next_look))
            return input->next_look;
        input->next_look += BYTE_TIME;
        look(input, board);
    }
    return SC_CLOCK_NEVER;
}

void sc_serial_input_resume(struct sc_serial_input *input, const struct sc_peripherals *board)
{
    input->next_look = sc_clock_now(board->clock) + BYTE_TIME;
}
