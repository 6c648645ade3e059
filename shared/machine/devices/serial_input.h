/* A UART's receive queue, filled from the guest's stdin. No byte is ever lost to a full queue. */
#ifndef SC_MACHINE_DEVICES_SERIAL_INPUT_H
#define SC_MACHINE_DEVICES_SERIAL_INPUT_H

#include "shared/machine/devices/peripheral.h"

enum {
    SC_SERIAL_QUEUE_BYTES = 16
};

/* All zeros is empty. */
struct sc_serial_input {
    sc_picoseconds next_look; /* at stdin */
    uint8_t bytes[SC_SERIAL_QUEUE_BYTES];
    uint8_t count;
    bool is_dry; /* the last look found nothing */
    bool has_ended;
};

/* For a guest that polls, and so need not wait: fetches a byte if the queue is empty. */
void sc_serial_input_poll(struct sc_serial_input *input, const struct sc_peripherals *board);

/*
 * For a guest that takes interrupts: queues up to `depth` bytes that have come by now, at the pace
 * of 115,200 baud. Returns when to call it again, or SC_CLOCK_NEVER.
 */
sc_picoseconds sc_serial_input_receive(struct sc_serial_input *input,
                                       const struct sc_peripherals *board, uint32_t depth);

/* Starts the pace afresh, after a time in which no byte could come. */
void sc_serial_input_resume(struct sc_serial_input *input, const struct sc_peripherals *board);

/* Queues a byte from elsewhere, if there is room. */
void sc_serial_input_push(struct sc_serial_input *input, uint8_t byte);

/* Takes the oldest byte, or gives 0. */
uint8_t sc_serial_input_take(struct sc_serial_input *input);

#endif
