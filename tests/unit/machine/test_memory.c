#include "tests/unit/unit.h"

#include "shared/machine/memory.h"

static uint32_t load(struct sc_memory *memory, uint32_t address, uint32_t width)
{
    uint32_t value;
    assert_int_equal(sc_memory_load(memory, address, width, &value), SC_ACCESS_OK);
    return value;
}

static void units_are_counted_up_to_the_limit(void **state)
{
    (void)state;
    static const uint8_t image[100];
    struct sc_memory memory;
    sc_memory_init(&memory, 100 + 3 * 64);
    assert_true(sc_memory_load_image(&memory, 0x1000, image, 100));
    assert_true(sc_memory_load_image(&memory, 0x1010, image, 50));
    assert_int_equal(sc_memory_store(&memory, 0x1000, 4, 1), SC_ACCESS_OK);
    assert_true(memory.image_bytes == 100 && memory.written_bytes == 0);

    assert_int_equal(sc_memory_store(&memory, 0xfffffffe, 4, 0x11223344), SC_ACCESS_OK);
    assert_int_equal(memory.written_bytes, 128);
    assert_int_equal(load(&memory, 0xffffffff, 2), 0x2233);

    sc_memory_preset(&memory, 0x5000, "a", 1);
    assert_int_equal(memory.written_bytes, 128);
    assert_int_equal(load(&memory, 0x5000, 1), 'a');
    assert_int_equal(memory.written_bytes, 192);
    assert_int_equal(sc_memory_store(&memory, 0x5040, 1, 1), SC_ACCESS_RAM_LIMIT);
    assert_false(sc_memory_load_image(&memory, 0x9000, image, 1));
    sc_memory_free(&memory);
}

static void code_is_withheld_and_watched_by_the_byte(void **state)
{
    (void)state;
    struct sc_memory memory;
    uint32_t value;
    sc_memory_init(&memory, 4096);
    sc_memory_load_image(&memory, 0x1006, "table", 5);
    assert_int_equal(load(&memory, 0x1000, 4), 0);
    sc_memory_add_range(&memory, 0x1000, 0x100, SC_RANGE_CODE);
    assert_int_equal(load(&memory, 0x100a, 1), 'e');
    assert_int_equal(sc_memory_load(&memory, 0x100a, 2, &value), SC_ACCESS_WITHHELD);
    assert_int_equal(sc_memory_load(&memory, 0x10fc, 4, &value), SC_ACCESS_WITHHELD);
    assert_int_equal(sc_memory_store(&memory, 0x1005, 1, 0), SC_ACCESS_WITHHELD);
    assert_int_equal(sc_memory_store(&memory, 0x1008, 1, 0), SC_ACCESS_OK);
    assert_true(sc_memory_code_was_written(&memory, 0x1006, 4));
    assert_false(sc_memory_code_was_written(&memory, 0x1006, 2) ||
                 sc_memory_code_was_written(&memory, 0x1009, 200));
    sc_memory_free(&memory);
}

static void ports_and_unwritten_memory_are_reported(void **state)
{
    (void)state;
    struct sc_memory memory;
    uint32_t value;
    sc_memory_init(&memory, 4096);
    sc_memory_add_range(&memory, 0x2000, 0x100, SC_RANGE_DATA);
    sc_memory_add_range(&memory, 0x2008, 4, SC_RANGE_PORT);
    assert_int_equal(load(&memory, 0x2004, 4), 0);
    assert_int_equal(sc_memory_load(&memory, 0x2008, 4, &value), SC_ACCESS_PORT);
    assert_int_equal(sc_memory_load(&memory, 0x2100, 4, &value), SC_ACCESS_UNWRITTEN);
    assert_int_equal(memory.pages.count, 0);
    sc_memory_free(&memory);
}

static void many_pages_keep_their_values(void **state)
{
    (void)state;
    struct sc_memory memory;
    sc_memory_init(&memory, 1 << 20);
    for (uint32_t i = 0; i < 5000; i++)
        assert_int_equal(sc_memory_store(&memory, i * 0x40000, 4, i), SC_ACCESS_OK);
    for (uint32_t i = 0; i < 5000; i++)
        assert_int_equal(load(&memory, i * 0x40000, 4), i);
    sc_memory_free(&memory);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(units_are_counted_up_to_the_limit),
        cmocka_unit_test(code_is_withheld_and_watched_by_the_byte),
        cmocka_unit_test(ports_and_unwritten_memory_are_reported),
        cmocka_unit_test(many_pages_keep_their_values),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
