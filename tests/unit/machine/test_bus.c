/* Which of the peripherals, or the memory, answers an access. */
#include "tests/unit/unit.h"

#include "shared/isa/cpus.h"
#include "shared/machine/bus.h"
#include "shared/machine/devices/timer.h"

enum {
    SENSOR = 0x9000
};

static uint32_t values[] = {11, 22};
static const struct sc_samples samples = {.values = values, .count = SC_COUNT(values)};

static void start(struct sc_machine *machine, uint32_t sensor_address)
{
    struct sc_sensor sensor = {sensor_address, .samples = &samples};
    sc_machine_init(machine, sc_cpu_ops_for(SC_ISA_RV32),
                    &(struct sc_machine_config){.sensors = &sensor, .sensor_count = 1});
}

static uint32_t load_word(struct sc_machine *machine, uint32_t address)
{
    uint32_t value = 0;
    assert_true(sc_bus_load(machine, address, 4, &value));
    return value;
}

static void a_sensor_hides_a_register_from_loads_only(void **state)
{
    (void)state;
    struct sc_machine machine;
    start(&machine, SC_TIMER_MTIMECMP);
    assert_true(sc_bus_store(&machine, SC_TIMER_MTIMECMP, 4, 5));
    assert_true(sc_bus_store(&machine, SC_TIMER_MTIMECMP + 4, 4, 6));
    const struct sc_timer *timer = sc_peripherals_find(&machine.peripherals, &sc_timer_kind);
    assert_int_equal(timer->compare, 6ULL << 32 | 5);
    assert_int_equal(load_word(&machine, SC_TIMER_MTIMECMP), 11);
    assert_int_equal(load_word(&machine, SC_TIMER_MTIMECMP + 4), 6);
    assert_int_equal(load_word(&machine, SC_TIMER_MTIMECMP), 22);
    sc_machine_free(&machine);
}

static void a_segment_covers_the_timer_but_not_a_sensor(void **state)
{
    (void)state;
    struct sc_machine machine;
    start(&machine, SENSOR);
    sc_machine_add_segment(&machine, SENSOR, 64, false);
    sc_machine_add_segment(&machine, SC_TIMER_MTIMECMP, 64, false);
    assert_true(sc_bus_store(&machine, SC_TIMER_MTIMECMP, 4, 5));
    const struct sc_timer *timer = sc_peripherals_find(&machine.peripherals, &sc_timer_kind);
    assert_int_equal(timer->compare, 0);
    assert_int_equal(load_word(&machine, SC_TIMER_MTIMECMP), 5);
    assert_int_equal(load_word(&machine, SENSOR), 11);
    assert_false(sc_bus_has_registers(&machine, SC_TIMER_MTIMECMP, 64));
    assert_true(sc_bus_has_registers(&machine, SC_TIMER_MTIME - 56, 64));
    assert_true(sc_bus_has_registers(&machine, SENSOR, 64));
    assert_false(sc_bus_has_registers(&machine, SENSOR - 64, 64));
    sc_machine_free(&machine);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sensor_hides_a_register_from_loads_only),
        cmocka_unit_test(a_segment_covers_the_timer_but_not_a_sensor),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
