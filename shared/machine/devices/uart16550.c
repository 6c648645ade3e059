#include "shared/machine/devices/uart16550.h"

#include "shared/machine/devices/serial_input.h"

enum {
    DATA,
    INTERRUPT_ENABLE,
    INTERRUPT_ID, /* stores go to the FIFO control */
    LINE_CONTROL,
    MODEM_CONTROL,
    LINE_STATUS,
    MODEM_STATUS,
    SCRATCH,
    REGISTER_COUNT
};

enum {
    ENABLE_RECEIVED = 0x01,
    ENABLE_EMPTY = 0x02,
    ENABLE_BITS = 0x0f,

    ID_NONE = 0x01,
    ID_EMPTY = 0x02,
    ID_RECEIVED = 0x04,
    ID_TIMEOUT = 0x0c,
    ID_HAS_FIFO = 0xc0,

    FIFO_ENABLE = 0x01,
    FIFO_CLEAR_SENDER = 0x04,
    FIFO_TRIGGER_SHIFT = 6,

    LINE_SHOWS_DIVISOR = 0x80,
    STATUS_RECEIVED = 0x01,
    STATUS_ALL_SENT = 0x60,

    MODEM_OUT2 = 0x08,
    MODEM_LOOPBACK = 0x10,
    MODEM_BITS = 0x1f,
    MODEM_PEER_IS_READY = 0xb0,

    DIVISOR_9600_BAUD = 12,
};

struct uart {
    struct sc_serial_input input;
    uint8_t divisor[2];
    uint8_t enabled, fifo_control, line_control, modem_control, scratch;
    bool owes_empty_interrupt;
    bool has_read_status; /* since it last sent */
    bool polls_for_input;
};

static uint8_t interrupt_id(const struct uart *uart)
{
    static const uint8_t triggers[] = {1, 4, 8, 14};
    bool has_fifo = uart->fifo_control & FIFO_ENABLE;
    uint8_t trigger = has_fifo ? triggers[uart->fifo_control >> FIFO_TRIGGER_SHIFT] : 1;
    if (uart->enabled & ENABLE_RECEIVED && uart->input.count)
        return uart->input.count >= trigger ? ID_RECEIVED : ID_TIMEOUT;
    return uart->enabled & ENABLE_EMPTY && uart->owes_empty_interrupt ? ID_EMPTY : ID_NONE;
}

static void receive(struct sc_peripheral *self)
{
    struct uart *uart = sc_peripheral_state(self);
    uint32_t depth = uart->fifo_control & FIFO_ENABLE ? SC_SERIAL_QUEUE_BYTES : 1;
    bool receives = uart->enabled & ENABLE_RECEIVED && !(uart->modem_control & MODEM_LOOPBACK);
    uint8_t count = uart->input.count;
    sc_peripheral_set_alarm(self, receives
                                      ? sc_serial_input_receive(&uart->input, self->board, depth)
                                      : SC_CLOCK_NEVER);
    sc_peripheral_request(self, uart->input.count > count);
}

/* Follows an access that may have made room for input, or asked for it. */
static void listen(struct sc_peripheral *self)
{
    struct uart *uart = sc_peripheral_state(self);
    if (self->alarm == SC_CLOCK_NEVER && uart->enabled & ENABLE_RECEIVED)
        sc_serial_input_resume(&uart->input, self->board);
    receive(self);
}

static void update_after_access(struct sc_peripheral *self)
{
    listen(self);
    sc_peripheral_request(self, interrupt_id(sc_peripheral_state(self)) != ID_NONE);
}

/* The sender is always ready, so a guest that asks twice without sending is waiting for input. */
static uint32_t load_line_status(struct sc_peripheral *self)
{
    struct uart *uart = sc_peripheral_state(self);
    bool may_poll = !(uart->enabled & ENABLE_RECEIVED) && !(uart->modem_control & MODEM_LOOPBACK);
    uart->polls_for_input |= may_poll && uart->has_read_status;
    uart->has_read_status = true;
    if (may_poll && uart->polls_for_input)
        sc_serial_input_poll(&uart->input, self->board);
    return STATUS_ALL_SENT | (uart->input.count ? STATUS_RECEIVED : 0);
}

static uint32_t load_interrupt_id(struct sc_peripheral *self)
{
    struct uart *uart = sc_peripheral_state(self);
    uint32_t id = interrupt_id(uart);
    if (id == ID_EMPTY) {
        uart->owes_empty_interrupt = false;
        update_after_access(self);
    }
    return id | (uart->fifo_control & FIFO_ENABLE ? ID_HAS_FIFO : 0);
}

/* In loopback, DTR and RTS come back crossed as DSR and CTS, and the two outputs as RI and DCD. */
static uint32_t modem_status(uint32_t control)
{
    if (!(control & MODEM_LOOPBACK))
        return MODEM_PEER_IS_READY;
    return (control & 0x01) << 5 | (control & 0x02) << 3 | (control & 0x0c) << 4;
}

static bool is_divisor(const struct uart *uart, uint32_t offset)
{
    return uart->line_control & LINE_SHOWS_DIVISOR && offset < sizeof uart->divisor;
}

static uint32_t load(struct sc_peripheral *self, uint32_t offset)
{
    struct uart *uart = sc_peripheral_state(self);
    if (is_divisor(uart, offset))
        return uart->divisor[offset];
    switch (offset) {
    case DATA: {
        uint8_t byte = sc_serial_input_take(&uart->input);
        update_after_access(self);
        return byte;
    }
    case INTERRUPT_ENABLE:
        return uart->enabled;
    case INTERRUPT_ID:
        return load_interrupt_id(self);
    case LINE_CONTROL:
        return uart->line_control;
    case MODEM_CONTROL:
        return uart->modem_control;
    case LINE_STATUS:
        return load_line_status(self);
    case MODEM_STATUS:
        return modem_status(uart->modem_control);
    default:
        return uart->scratch;
    }
}

static void send(struct sc_peripheral *self, uint8_t byte)
{
    struct uart *uart = sc_peripheral_state(self);
    if (uart->modem_control & MODEM_LOOPBACK)
        sc_serial_input_push(&uart->input, byte);
    else
        self->board->host->write_byte(self->board->context, byte);
    uart->owes_empty_interrupt = true;
    uart->has_read_status = false;
}

static void store(struct sc_peripheral *self, uint32_t offset, uint32_t width, uint32_t value)
{
    (void)width;
    struct uart *uart = sc_peripheral_state(self);
    uint8_t byte = (uint8_t)value;
    if (is_divisor(uart, offset)) {
        uart->divisor[offset] = byte;
        return;
    }
    switch (offset) {
    case DATA:
        send(self, byte);
        break;
    case INTERRUPT_ENABLE:
        if ((byte & ENABLE_BITS) == uart->enabled)
            return;
        if ((byte ^ uart->enabled) & ENABLE_EMPTY)
            uart->owes_empty_interrupt = byte & ENABLE_EMPTY;
        uart->enabled = byte & ENABLE_BITS;
        break;
    case INTERRUPT_ID:
        /* The receiver is not cleared: a driver's start-up would eat the start of piped input. */
        if (byte & FIFO_CLEAR_SENDER || (byte ^ uart->fifo_control) & FIFO_ENABLE)
            uart->owes_empty_interrupt = true;
        uart->fifo_control = byte;
        break;
    case LINE_CONTROL:
        uart->line_control = byte;
        return;
    case MODEM_CONTROL:
        uart->modem_control = byte & MODEM_BITS;
        listen(self);
        return;
    case SCRATCH:
        uart->scratch = byte;
        return;
    default:
        return;
    }
    update_after_access(self);
}

static void reset(struct sc_peripheral *self)
{
    struct uart *uart = sc_peripheral_state(self);
    uart->divisor[0] = DIVISOR_9600_BAUD;
    uart->modem_control = MODEM_OUT2;
}

static const struct sc_port port = {0, REGISTER_COUNT, .yields_to_memory = true};

const struct sc_peripheral_kind sc_uart16550_kind = {
    sizeof(struct uart), &port, 1, .reset = reset, .load = load, .store = store, .wake = receive};
