/* Each peripheral, as a guest sees it through the bus. */
#include "tests/unit/unit.h"

#include <string.h>

#include "shared/isa/cpus.h"
#include "shared/machine/bus.h"
#include "shared/machine/devices/table.h"
#include "shared/machine/devices/timer.h"

enum {
    FINISHER = 0x100000,
    PLIC = 0x0c000000,
    PLIC_PENDING = PLIC + 0x1000,
    PLIC_ENABLE = PLIC + 0x2000,
    PLIC_THRESHOLD = PLIC + 0x200000,
    PLIC_CLAIM = PLIC + 0x200004,
    UART = 0x10000000,
    PRCI = 0x10008000,
    GPIO = 0x10012000,
    SIFIVE_UART = 0x10013000,
    SENSOR = 0x40000000,
    PERIOD_US = 1000,
};

static uint32_t values[] = {11, 22, 33};
static const struct sc_samples samples = {.values = values, .count = SC_COUNT(values)};

static struct sc_machine machine;
static const char *input;
static char output[16];
static uint32_t logged_value;

static void write_output(void *context, int stream, const void *bytes, size_t size)
{
    (void)context, (void)stream;
    strncat(output, bytes, size);
}

static size_t read_input(void *context, void *bytes, size_t size)
{
    (void)context, (void)size;
    *(char *)bytes = *input;
    return *input && input++;
}

static void start(struct sc_machine_config config)
{
    input = "abcdefghijklmnopqrstuvwxyz";
    output[0] = '\0';
    config.console = (struct sc_console){.write = write_output, .read = read_input};
    sc_machine_init(&machine, sc_cpu_ops_for(SC_ISA_RV32), &config);
}

static int stop(void **state)
{
    (void)state;
    sc_machine_free(&machine);
    return 0;
}

static uint32_t load(uint32_t address, uint32_t width)
{
    uint32_t value = 0;
    assert_true(sc_bus_load(&machine, address, width, &value));
    return value;
}

static void store(uint32_t address, uint32_t width, uint32_t value)
{
    assert_true(sc_bus_store(&machine, address, width, value));
}

static void route(uint32_t source, uint32_t priority)
{
    store(PLIC + 4 * source, 4, priority);
    store(PLIC_ENABLE, 4, load(PLIC_ENABLE, 4) | 1U << source);
}

static void sleep_until_us(uint32_t microseconds)
{
    sc_machine_sleep(&machine, microseconds * SC_PS_PER_US);
}

static uint32_t raised(uint32_t lines)
{
    return sc_peripherals_raised(&machine.peripherals, &machine.clock, lines);
}

static sc_picoseconds rise_time(uint32_t lines)
{
    return sc_peripherals_rise_time(&machine.peripherals, &machine.clock, lines);
}

static void the_clint_follows_writes_to_mtime(void **state)
{
    (void)state;
    start((struct sc_machine_config){0});
    store(SC_TIMER_MTIMECMP, 4, 1000);
    assert_true(rise_time(SC_LINES_ALL) == 100 * SC_PS_PER_US);
    sleep_until_us(10);
    store(SC_TIMER_MTIME, 4, 900);
    assert_true(rise_time(SC_LINES_ALL) == 20 * SC_PS_PER_US);
    store(SC_TIMER_MSIP, 4, 1);
    assert_int_equal(raised(SC_LINES_ALL), SC_LINE_SOFTWARE);
    sleep_until_us(20);
    store(SC_TIMER_MSIP, 4, 0);
    assert_int_equal(raised(SC_LINES_ALL), SC_LINE_TIMER);
}

static void the_clock_reaches_a_time_on_the_exact_cycle(void **state)
{
    (void)state;
    start((struct sc_machine_config){.cpu_hz = 7000003});
    for (sc_clock_wait(&machine.clock, 5); machine.clock.cycles < 100; machine.clock.cycles++) {
        assert_true(sc_clock_has_reached(&machine.clock, sc_clock_now(&machine.clock)));
        assert_false(sc_clock_has_reached(&machine.clock, sc_clock_now(&machine.clock) + 1));
    }
}

static void no_board_has_no_lines_but_a_time(void **state)
{
    (void)state;
    start((struct sc_machine_config){.board = SC_BOARD_MODEL_NONE});
    sleep_until_us(3);
    assert_true(rise_time(SC_LINES_ALL) == SC_CLOCK_NEVER);
    assert_int_equal(sc_timer_mtime(machine.peripherals.timer, &machine.clock), 30);
}

static void the_plic_orders_claims_and_holds_a_source_until_completion(void **state)
{
    (void)state;
    struct sc_sensor sensors[3];
    for (uint32_t i = 0; i < 3; i++)
        sensors[i] = (struct sc_sensor){SENSOR + 4 * i, &samples, 1000 * PERIOD_US, 1 + i};
    start((struct sc_machine_config){.sensors = sensors, .sensor_count = 3});
    assert_true(rise_time(SC_LINE_EXTERNAL) == SC_CLOCK_NEVER);
    route(1, 1), route(2, 2), route(3, 2);
    store(PLIC_THRESHOLD, 4, 1);
    assert_true(rise_time(SC_LINE_EXTERNAL) == PERIOD_US * SC_PS_PER_US);
    sleep_until_us(PERIOD_US);
    assert_int_equal(load(PLIC_CLAIM, 4), 2);
    assert_int_equal(load(PLIC_CLAIM, 4), 3);
    assert_int_equal(load(PLIC_CLAIM, 4), 0);
    assert_int_equal(load(PLIC_PENDING, 4), 1 << 1);
    sleep_until_us(2 * PERIOD_US);
    assert_false(raised(SC_LINE_EXTERNAL));
    store(PLIC_CLAIM, 4, 3);
    assert_true(raised(SC_LINE_EXTERNAL));
}

static void a_timed_sensor_shares_a_source_and_skips_unread_samples(void **state)
{
    (void)state;
    struct sc_sensor sensor = {SENSOR, &samples, 1000 * PERIOD_US, 10};
    start((struct sc_machine_config){.sensors = &sensor, .sensor_count = 1});
    route(10, 1);
    assert_int_equal(load(SENSOR, 4), 11);
    sleep_until_us(PERIOD_US);
    store(UART, 1, 'x');
    assert_true(raised(SC_LINE_EXTERNAL));
    assert_int_equal(load(SENSOR, 4), 11);
    assert_false(raised(SC_LINE_EXTERNAL));
    sleep_until_us(6 * PERIOD_US);
    assert_int_equal(load(SENSOR, 4), 33);
}

static void the_16550_fills_its_fifo_at_the_line_rate_and_loses_nothing(void **state)
{
    (void)state;
    start((struct sc_machine_config){0});
    store(UART + 2, 1, 0x81); /* a trigger level of 8 */
    store(UART + 1, 1, 1);
    assert_int_equal(load(UART + 2, 1), 0xc1);
    sleep_until_us(7 * 87);
    assert_int_equal(load(UART + 2, 1), 0xcc);
    sleep_until_us(8 * 87);
    assert_int_equal(load(UART + 2, 1), 0xc4);
    sleep_until_us(100000);
    uint32_t next = 'a';
    while (load(UART + 5, 1) & 1)
        assert_int_equal(load(UART, 1), next++);
    assert_int_equal(next, 'a' + 16);
    sleep_until_us(100087);
    assert_int_equal(load(UART, 1), next);
}

static void the_16550_reads_no_input_for_a_sender(void **state)
{
    (void)state;
    start((struct sc_machine_config){0});
    for (const char *letter = "hi"; *letter; letter++) {
        assert_int_equal(load(UART + 5, 1), 0x60);
        store(UART, 1, (uint32_t)*letter);
    }
    assert_string_equal(output, "hi");
    assert_int_equal(load(UART + 5, 1), 0x60);
    assert_int_equal(load(UART + 5, 1), 0x61);
}

static void sifive_e_has_ready_clocks_pins_and_a_uart(void **state)
{
    (void)state;
    start((struct sc_machine_config){.board = SC_BOARD_MODEL_SIFIVE_E});
    store(PRCI + 8, 4, 5);
    assert_int_equal(load(PRCI + 8, 4), 0x80000005);
    for (uint32_t offset = 4; offset <= 0x18; offset += 4)
        store(GPIO + offset, 4, 1 << 2);
    assert_int_equal(load(GPIO, 4), 1 << 2);
    assert_int_equal(load(PLIC_PENDING, 4), 1 << 10);
    store(SIFIVE_UART, 4, load(SIFIVE_UART + 4, 4));
    assert_string_equal(output, "a");
}

static void the_finisher_heeds_only_its_commands(void **state)
{
    (void)state;
    start((struct sc_machine_config){0});
    store(FINISHER, 4, 0x1234);
    assert_false(sc_machine_has_stopped(&machine));
    store(FINISHER, 4, 9 << 16 | 0x3333);
    assert_true(machine.stop.reason == SC_GUEST_EXITED && machine.stop.exit_status == 9);
}

static void record(void *context, sc_picoseconds time, uint32_t value)
{
    (void)context, (void)time;
    logged_value = value;
}

static void an_actuator_passes_its_stores_on(void **state)
{
    (void)state;
    struct sc_actuator actuator = {UART, .record = record};
    start((struct sc_machine_config){.actuators = &actuator, .actuator_count = 1});
    store(UART, 1, 0x100 | 'k');
    assert_int_equal(logged_value, 'k');
    assert_string_equal(output, "k");
}

static void a_handler_gets_a_fault_where_the_board_has_nothing(void **state)
{
    (void)state;
    uint32_t value;
    start((struct sc_machine_config){.traps = SC_TRAPS_GUEST});
    sc_machine_add_segment(&machine, 0x80000000, 64, false);
    sc_machine_start(&machine, SC_GUEST_HAS_HANDLERS);
    assert_int_equal(load(0x101000, 4), 0); /* a device that only QEMU has */
    assert_false(sc_bus_store(&machine, 8, 4, 1));
    assert_true(machine.raised.kind == SC_RAISED_STORE && machine.raised.value == 8);
    assert_false(sc_bus_load(&machine, 0x88000000, 4, &value));
    assert_true(machine.raised.kind == SC_RAISED_LOAD && machine.raised.value == 0x88000000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(the_clint_follows_writes_to_mtime, stop),
        cmocka_unit_test_teardown(the_clock_reaches_a_time_on_the_exact_cycle, stop),
        cmocka_unit_test_teardown(no_board_has_no_lines_but_a_time, stop),
        cmocka_unit_test_teardown(the_plic_orders_claims_and_holds_a_source_until_completion, stop),
        cmocka_unit_test_teardown(a_timed_sensor_shares_a_source_and_skips_unread_samples, stop),
        cmocka_unit_test_teardown(the_16550_fills_its_fifo_at_the_line_rate_and_loses_nothing,
                                  stop),
        cmocka_unit_test_teardown(the_16550_reads_no_input_for_a_sender, stop),
        cmocka_unit_test_teardown(sifive_e_has_ready_clocks_pins_and_a_uart, stop),
        cmocka_unit_test_teardown(the_finisher_heeds_only_its_commands, stop),
        cmocka_unit_test_teardown(an_actuator_passes_its_stores_on, stop),
        cmocka_unit_test_teardown(a_handler_gets_a_fault_where_the_board_has_nothing, stop),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
