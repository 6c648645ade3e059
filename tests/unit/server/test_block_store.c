#include "tests/unit/unit.h"

#include <string.h>

#include "server/block_store.h"

enum {
    BLOCK_BYTES = 64,
    KEEP_MS = 1000,
    TICK_MS = 100
};

static struct sc_failure failure;

static int put(struct sc_block_store *store, struct sc_block_store_session *session, uint32_t block,
               uint8_t fill)
{
    uint8_t bytes[BLOCK_BYTES];
    memset(bytes, fill, sizeof bytes);
    return sc_block_store_put(store, session, block * BLOCK_BYTES, bytes, &failure);
}

static void pass_time(struct sc_block_store *store, uint64_t ms)
{
    for (uint64_t passed = 0; passed < ms; passed += TICK_MS)
        sc_block_store_tick(store, store->now_ms + TICK_MS);
}

/* Opens a session whose block 0 is filled with `fill`, and returns its id. */
static uint64_t open_with(struct sc_block_store *store, struct sc_block_store_session **holder,
                          uint8_t fill)
{
    assert_int_equal(sc_block_store_open(store, holder, BLOCK_BYTES, &failure), 0);
    assert_int_equal(put(store, *holder, 0, fill), 0);
    return (*holder)->id;
}

static void test_a_session_waits_for_the_stated_time_after_its_device_left(void **state)
{
    (void)state;
    struct sc_block_store store = {.limits = {1 << 20, 1 << 20, KEEP_MS}};
    struct sc_block_store_session *holder = NULL;
    uint64_t id = open_with(&store, &holder, 7);
    pass_time(&store, 5000);
    sc_block_store_leave(&store, &holder);
    pass_time(&store, KEEP_MS + TICK_MS);
    assert_true(sc_block_store_resume(&store, &holder, id));
    assert_int_equal(sc_block_store_get(holder, 0)[BLOCK_BYTES - 1], 7);
    sc_block_store_leave(&store, &holder);
    pass_time(&store, KEEP_MS + 2 * TICK_MS);
    assert_false(sc_block_store_resume(&store, &holder, id));
    assert_int_equal(store.bytes, 0);

    /* The next session takes its place, and must not answer to its id. */
    struct sc_block_store_session *other = NULL;
    open_with(&store, &other, 8);
    assert_false(sc_block_store_resume(&store, &holder, id));
    sc_block_store_leave(&store, &other);
    sc_block_store_free(&store);
}

static void test_a_new_connection_takes_the_session_from_the_old_one(void **state)
{
    (void)state;
    struct sc_block_store store = {.limits = sc_block_store_default_limits};
    struct sc_block_store_session *old = NULL, *new = NULL;
    assert_true(sc_block_store_resume(&store, &new, open_with(&store, &old, 1)));
    assert_null(old);
    sc_block_store_leave(&store, &new);
    sc_block_store_free(&store);
}

static void test_a_block_that_comes_twice_counts_once(void **state)
{
    (void)state;
    struct sc_block_store store = {.limits = {2 * (uint64_t)BLOCK_BYTES, 1 << 20, KEEP_MS}};
    struct sc_block_store_session *holder = NULL;
    open_with(&store, &holder, 1);
    assert_int_equal(put(&store, holder, 1, 2), 0);
    assert_int_equal(put(&store, holder, 1, 3), 0);
    assert_int_equal(sc_block_store_get(holder, BLOCK_BYTES)[0], 3);
    assert_int_equal(put(&store, holder, 2, 4), -1);
    assert_null(sc_block_store_get(holder, 2 * BLOCK_BYTES));
    sc_block_store_leave(&store, &holder);
    sc_block_store_free(&store);
}

static void test_a_full_store_drops_waiting_sessions_but_no_connected_one(void **state)
{
    (void)state;
    struct sc_block_store store = {.limits = {1 << 20, 4096, KEEP_MS}};
    struct sc_block_store_session *gone = NULL, *idle = NULL, *busy = NULL;
    uint64_t gone_id = open_with(&store, &gone, 1);
    open_with(&store, &idle, 2);
    open_with(&store, &busy, 3);
    sc_block_store_leave(&store, &gone);
    for (uint32_t block = 1; put(&store, busy, block, 4) == 0; block++)
        assert_true(store.bytes <= 4096);
    assert_false(sc_block_store_resume(&store, &gone, gone_id));
    assert_int_equal(sc_block_store_get(idle, 0)[0], 2);
    sc_block_store_leave(&store, &idle);
    sc_block_store_leave(&store, &busy);
    sc_block_store_free(&store);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_session_waits_for_the_stated_time_after_its_device_left),
        cmocka_unit_test(test_a_new_connection_takes_the_session_from_the_old_one),
        cmocka_unit_test(test_a_block_that_comes_twice_counts_once),
        cmocka_unit_test(test_a_full_store_drops_waiting_sessions_but_no_connected_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
