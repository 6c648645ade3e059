#include "tests/unit/unit.h"

#include <stdio.h>
#include <string.h>

#include "tests/unit/client/tables_rig.h"

enum {
    REFUSED_ADDRESS = 99
};

static char claims[128];

/* Notes each as its kind's letter and its address. */
static int claim(void *context, enum sc_extent_kind kind, sc_guest_address address, uint32_t bytes,
                 uint8_t **bytes_at)
{
    (void)context, (void)bytes, (void)bytes_at;
    size_t length = strlen(claims);
    snprintf(claims + length, sizeof claims - length, "%c%u ", "-DZC"[kind], address);
    return address == REFUSED_ADDRESS ? -1 : 0;
}

/* Returns the result of the last reply. Each extent has 8 bytes, and the area has room for two. */
static int load_image(const uint32_t (*extents)[2], uint32_t count)
{
    rig_start(1, &(struct sc_table_shape){.zone_words = 1, .links = 2},
              (uint32_t[SC_BUFFERS]){0, 512});
    rig_config.claim = claim;
    claims[0] = 0;
    for (uint32_t i = 0; i < count; i++) {
        rig_add_numbers(SC_REPLY_EXTENT_KEY, (uint32_t[]){extents[i][0], extents[i][1], 8}, 3);
        if (!i)
            rig_add_tables();
        assert_int_equal(rig_deliver(), SC_CORE_AWAITS_REPLY);
    }
    return rig_deliver();
}

static void zeros_wait_for_the_end_while_there_is_room(void **state)
{
    (void)state;
    const uint32_t extents[][2] = {
        {SC_EXTENT_ZERO, 8}, {SC_EXTENT_ZERO, 24}, {SC_EXTENT_ZERO, 40}, {SC_EXTENT_DATA, 16}};
    assert_int_equal(load_image(extents, 4), SC_CORE_AWAITS_REPLY);
    assert_string_equal(claims, "Z40 D16 Z8 Z24 ");
}

static void zeros_never_wipe_data_that_came_after_them(void **state)
{
    (void)state;
    load_image((const uint32_t[][2]){{SC_EXTENT_ZERO, 16}, {SC_EXTENT_DATA, 23}}, 2);
    assert_string_equal(claims, "Z16 D23 ");
    load_image((const uint32_t[][2]){{SC_EXTENT_ZERO, 16}, {SC_EXTENT_DATA, 9}}, 2);
    assert_string_equal(claims, "Z16 D9 ");
}

static void zeros_that_the_port_refuses_stop_the_start(void **state)
{
    (void)state;
    const uint32_t extents[][2] = {{SC_EXTENT_ZERO, REFUSED_ADDRESS}, {SC_EXTENT_DATA, 16}};
    assert_int_equal(load_image(extents, 2), SC_ERR_PROTOCOL);
    assert_false(rig_core.started);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(zeros_wait_for_the_end_while_there_is_room),
        cmocka_unit_test(zeros_never_wipe_data_that_came_after_them),
        cmocka_unit_test(zeros_that_the_port_refuses_stop_the_start),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
