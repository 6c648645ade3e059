/* The real core with a store in memory, against the real server. */
#include <stdlib.h>
#include <string.h>

#include "client/core/store/store.h"
#include "shared/cache/entries.h"
#include "tests/unit/server/rig.h"
#include "tests/unit/unit.h"

enum {
    SECTOR_BYTES = 1024,
    FUNCTIONS = 12
};

static uint8_t memory[64 << 10];
static struct sc_store_config config;
static struct sc_flash_store store;

static int read_flash(void *context, uint32_t offset, void *bytes, uint32_t count)
{
    (void)context;
    assert_true(offset + count <= config.flash.bytes);
    memcpy(bytes, memory + offset, count);
    return 0;
}

static int program_flash(void *context, uint32_t offset, const void *bytes, uint32_t count)
{
    const struct rig *rig = context;
    assert_int_equal(rig->down_read, rig->down.count);
    assert_true(offset + count <= config.flash.bytes && (offset | count) % 4 == 0);
    for (uint32_t i = 0; i < count; i++)
        memory[offset + i] &= ((const uint8_t *)bytes)[i];
    return 0;
}

static int erase_flash(void *context, uint32_t offset)
{
    (void)context;
    memset(memory + offset, 0xff, SECTOR_BYTES);
    return 0;
}

static struct rig *boot(uint32_t store_bytes, const uint8_t *key, bool has_link)
{
    struct rig *rig = rig_new(key, key);
    config.flash = (struct sc_nor_flash){store_bytes, SECTOR_BYTES,  rig,
                                         read_flash,  program_flash, erase_flash};
    sc_flash_store_init(&store, &rig->core, &config, 0);
    rig->bytes_before_cut = has_link ? SIZE_MAX : 0;
    assert_int_equal(rig_hello(rig), 0);
    for (size_t i = 0; i < FUNCTIONS; i++) {
        assert_int_equal(rig_jump(rig, rig_function(i)), 0);
        assert_int_equal(sc_entries_guest_address(&rig->core.tcache, rig->core.resume),
                         rig_function(i));
    }
    return rig;
}

static void check_second_boots(const uint8_t *key)
{
    memset(memory, 0, sizeof memory);
    struct rig *first = boot(sizeof memory, key, true);
    for (int has_link = 0; has_link < 2; has_link++) {
        struct rig *second = boot(sizeof memory, key, has_link);
        assert_in_range(second->up_bytes + second->down_bytes, has_link, has_link * 200);
        assert_int_equal(second->image.count, first->image.count);
        assert_memory_equal(second->image.items, first->image.items, first->image.count);
        rig_free(second);
    }
    rig_free(first);
}

static void test_a_second_boot_needs_only_a_hello_or_no_link(void **state)
{
    (void)state;
    static const uint8_t key[SC_KEY_BYTES] = {7};
    check_second_boots(NULL);
    check_second_boots(key);
}

static void test_a_store_too_small_for_the_start_is_left_alone(void **state)
{
    (void)state;
    memset(memory, 0x55, sizeof memory);
    rig_free(boot(128, NULL, true));
    assert_int_equal(store.phase, SC_STORE_UNUSED);
    assert_int_equal(memory[0], 0x55);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_second_boot_needs_only_a_hello_or_no_link),
        cmocka_unit_test(test_a_store_too_small_for_the_start_is_left_alone),
    };
    return cmocka_run_group_tests(tests, rig_load_guest, rig_free_guest);
}
