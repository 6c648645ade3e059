#include "shared/machine/devices/sifive_uart.h"

#include "shared/machine/devices/serial_input.h"

enum {
    SEND_DATA,
    RECEIVE_DATA,
    SEND_CONTROL,
    RECEIVE_CONTROL,
    INTERRUPT_ENABLE,
    INTERRUPT_PENDING,
    DIVISOR,
    REGISTER_COUNT
};

enum {
    SEND_MARK = 1,
    RECEIVE_MARK = 2,
    QUEUE_BYTES = 8,
};

#define NOTHING_RECEIVED 0x80000000U

struct uart {
    struct sc_serial_input input;
    uint32_t registers[REGISTER_COUNT];
};

static uint32_t watermark(uint32_t control)
{
    return control >> 16 & 7;
}

static bool interrupts_on_input(const struct uart *uart)
{
    return uart->registers[INTERRUPT_ENABLE] & RECEIVE_MARK;
}

/* As in QEMU, the interrupt heeds no watermark. */
static void update(struct sc_peripheral *self)
{
    struct uart *uart = sc_peripheral_state(self);
    bool receives = interrupts_on_input(uart);
    sc_peripheral_set_alarm(
        self, receives ? sc_serial_input_receive(&uart->input, self->board, QUEUE_BYTES)
                       : SC_CLOCK_NEVER);
    sc_peripheral_request(self, uart->registers[INTERRUPT_ENABLE] & SEND_MARK ||
                                    (receives && uart->input.count));
}

static void update_after_access(struct sc_peripheral *self)
{
    struct uart *uart = sc_peripheral_state(self);
    if (self->alarm == SC_CLOCK_NEVER && interrupts_on_input(uart))
        sc_serial_input_resume(&uart->input, self->board);
    update(self);
}

static uint32_t load(struct sc_peripheral *self, uint32_t offset)
{
    struct uart *uart = sc_peripheral_state(self);
    uint32_t index = offset / 4;
    if (index != RECEIVE_DATA && index != INTERRUPT_PENDING)
        return uart->registers[index];
    if (!interrupts_on_input(uart))
        sc_serial_input_poll(&uart->input, self->board);
    if (index == INTERRUPT_PENDING)
        return (watermark(uart->registers[SEND_CONTROL]) ? SEND_MARK : 0) |
               (uart->input.count > watermark(uart->registers[RECEIVE_CONTROL]) ? RECEIVE_MARK : 0);
    if (!uart->input.count)
        return NOTHING_RECEIVED;
    uint8_t byte = sc_serial_input_take(&uart->input);
    update_after_access(self);
    return byte;
}

static void store(struct sc_peripheral *self, uint32_t offset, uint32_t width, uint32_t value)
{
    (void)width;
    struct uart *uart = sc_peripheral_state(self);
    uint32_t index = offset / 4;
    if (index != SEND_DATA)
        uart->registers[index] = value;
    else if (self->kind == &sc_sifive_console_uart_kind)
        self->board->host->write_byte(self->board->context, (uint8_t)value);
    if (index == SEND_DATA || index == INTERRUPT_ENABLE)
        update_after_access(self);
}

static void end_input(struct sc_peripheral *self)
{
    struct uart *uart = sc_peripheral_state(self);
    uart->input.has_ended = true;
}

static const struct sc_port port = {0, 4 * REGISTER_COUNT, .yields_to_memory = true};

const struct sc_peripheral_kind sc_sifive_console_uart_kind = {
    sizeof(struct uart), &port, 1, .load = load, .store = store, .wake = update};
const struct sc_peripheral_kind sc_sifive_spare_uart_kind = {
    sizeof(struct uart), &port, 1, .reset = end_input, .load = load, .store = store};
