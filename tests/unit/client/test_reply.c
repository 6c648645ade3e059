#include "tests/unit/unit.h"

#include "client/core/code/reply_fields.h"

#define NUMBER(field, value) (field) << 3 | SC_WIRE_VARINT, (value)
#define SIZED(field, bytes) (field) << 3 | SC_WIRE_BYTES, (bytes)

static struct sc_core core;

static int next_byte(void *context)
{
    const uint8_t **next = context;
    return *(*next)++;
}

static int read_welcome(const uint8_t *frame)
{
    static _Alignas(4) uint8_t memory[SC_CACHE_MIN_BYTES];
    static struct sc_config config = {memory, .cache_bytes = sizeof memory, .receive = next_byte};
    static const uint8_t *next;
    next = frame;
    config.context = (void *)&next;
    assert_int_equal(sc_core_init(&core, &config), 0);
    core.phase = SC_PHASE_WELCOME;
    return sc_core_read_reply(&core);
}

static void a_table_cannot_grow_after_its_size_was_checked(void **state)
{
    (void)state;
    const uint8_t in_order[] = {
        8, NUMBER(SC_REPLY_TABLE_SLOTS, 4), SIZED(SC_REPLY_LOOKUP, 4), 0, 0, 0, 0};
    assert_int_equal(read_welcome(in_order), 0);
    assert_int_equal(core.tcache.bounds[0], 4 + 4 * SC_SLOT_BYTES);

    const uint8_t late[] = {8, SIZED(SC_REPLY_LOOKUP, 4),        0, 0, 0,
                            0, NUMBER(SC_REPLY_TABLE_SLOTS, 127)};
    assert_int_equal(read_welcome(late), SC_ERR_PROTOCOL);
    assert_int_equal(core.table_slots, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_table_cannot_grow_after_its_size_was_checked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
