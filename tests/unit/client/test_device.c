/* A device against a scripted server in memory. */
#include <stdlib.h>
#include <string.h>

#include "client/device/device.h"
#include "proto/softcache.pb-c.h"
#include "shared/cache/arch/rv32/exits.h"
#include "tests/unit/unit.h"

enum {
    CACHE_BYTES = 512,
    ENTRY = 0x1000,
    DATA = 0x400,
    DATA_VALUE = 42
};

#define LW_A0_DATA 0x40002503u /* lw a0, 0x400(zero) */
#define SW_A0_DATA 0x40a02823u /* sw a0, 0x410(zero) */
#define ADDI_A0_1 0x00150513u  /* addi a0, a0, 1 */
#define LI_A7_EXIT 0x05d00893u /* li a7, 93 */
#define LI_RA_DATA 0x41000093u /* li ra, 0x410 */
#define ECALL sc_service_make(SC_SERVICE_ECALL)

/* The words of one partition, and their number. */
#define WORDS(...) (const uint32_t[]){__VA_ARGS__}, SC_COUNT(((const uint32_t[]){__VA_ARGS__}))

struct bench {
    struct sc_link link;
    struct sc_device *device;
    sc_bytes frames;    /* the server's next answer */
    size_t piece_bytes; /* in which it is delivered */
    uint64_t up_bytes, down_bytes;
};

static struct bench *open_bench(const uint8_t *key)
{
    struct bench *bench = sc_alloc(1, sizeof *bench);
    bench->link = sc_link_default();
    bench->piece_bytes = SIZE_MAX;
    bench->device = sc_device_new(
        &(struct sc_device_config){.cache_bytes = CACHE_BYTES, .key = key, .link = &bench->link});
    return bench;
}

static struct sc_counters close_bench(struct bench *bench)
{
    struct sc_counters counters = sc_device_counters(bench->device);
    assert_int_equal(counters.up_bytes, bench->up_bytes);
    assert_int_equal(counters.code_bytes + counters.data_bytes, bench->down_bytes);
    sc_device_free(bench->device);
    free(bench->frames.items);
    free(bench);
    return counters;
}

static void script_welcome(struct bench *bench, uint32_t buffer_bytes, const uint32_t *extent)
{
    Sc__Wire__Reply reply = SC__WIRE__REPLY__INIT;
    reply.has_entry = reply.has_code_base = true;
    reply.entry = reply.code_base = ENTRY;
    reply.n_buffers = 2;
    reply.buffers = (uint32_t[]){0, buffer_bytes};
    reply.n_extent = extent ? 3 : 0;
    reply.extent = (uint32_t *)extent;
    sc_frame_append(&bench->frames, &reply.base);
}

static void script_data(struct bench *bench, uint8_t value)
{
    Sc__Wire__Reply reply = SC__WIRE__REPLY__INIT;
    reply.has_data = true;
    reply.data = (ProtobufCBinaryData){4, (uint8_t[]){value, 0, 0, 0}};
    sc_frame_append(&bench->frames, &reply.base);
}

static void script_start(struct bench *bench, uint32_t buffer_bytes)
{
    script_welcome(bench, buffer_bytes, (uint32_t[]){SC_EXTENT_DATA, DATA, 4});
    script_data(bench, DATA_VALUE);
}

static void script_code(struct bench *bench, const uint8_t *code, size_t bytes)
{
    Sc__Wire__Reply reply = SC__WIRE__REPLY__INIT;
    reply.has_code = true;
    reply.code = (ProtobufCBinaryData){bytes, (uint8_t *)code};
    sc_frame_append(&bench->frames, &reply.base);
}

static void script_partition(struct bench *bench, uint8_t flags, const uint32_t *words,
                             size_t count)
{
    uint8_t code[64] = {SC_BUFFER_FIRST | flags, (uint8_t)(2 * count)};
    for (size_t i = 0; i < count; i++)
        sc_store32(code + 2 + 4 * i, words[i]);
    script_code(bench, code, 2 + 4 * count);
}

static void script_refusal(struct bench *bench, const char *text)
{
    Sc__Wire__Reply reply = SC__WIRE__REPLY__INIT;
    reply.refusal = (char *)text;
    sc_frame_append(&bench->frames, &reply.base);
}

/* Runs the device until it needs the server or has ended. */
static enum sc_device_need settle(struct bench *bench)
{
    for (;;) {
        enum sc_device_need need = sc_device_need(bench->device);
        if (need == SC_NEEDS_LINK_TIME)
            sc_device_wait(bench->device, 0);
        else if (need == SC_NEEDS_CPU)
            sc_device_run(bench->device, 1000);
        else
            return need;
    }
}

/* Takes the device's request, connecting first if need be, and delivers the scripted frames. */
static enum sc_device_need answer(struct bench *bench)
{
    if (settle(bench) == SC_NEEDS_CONNECTION)
        sc_device_connect(bench->device);
    assert_int_equal(settle(bench), SC_NEEDS_SENDING);
    bench->up_bytes += bench->device->request_bytes;
    sc_device_sent(bench->device);
    for (size_t at = 0, count; at < bench->frames.count; at += count) {
        count = SC_MIN(bench->piece_bytes, bench->frames.count - at);
        sc_device_receive(bench->device, bench->frames.items + at, count);
    }
    bench->down_bytes += bench->frames.count;
    bench->frames.count = 0;
    return settle(bench);
}

static struct bench *start_guest(uint32_t buffer_bytes)
{
    struct bench *bench = open_bench(NULL);
    script_start(bench, buffer_bytes);
    assert_int_equal(answer(bench), SC_NEEDS_SENDING);
    return bench;
}

static void assert_exited(const struct bench *bench, int status)
{
    assert_int_equal(sc_device_need(bench->device), SC_NEEDS_NOTHING);
    assert_int_equal(bench->device->machine.stop.reason, SC_GUEST_EXITED);
    assert_int_equal(bench->device->machine.stop.exit_status, status);
}

static struct sc_counters run_two_partitions(size_t piece_bytes)
{
    struct bench *bench = open_bench(NULL);
    bench->piece_bytes = piece_bytes;
    script_start(bench, CACHE_BYTES);
    answer(bench);
    script_partition(bench, 0, WORDS(LW_A0_DATA, sc_exit_make(0x20)));
    answer(bench);
    assert_int_equal(bench->device->core.wanted, ENTRY + 0x20);
    script_partition(bench, SC_BLUEPRINT_PROMOTED, WORDS(LI_A7_EXIT, ECALL));
    answer(bench);
    assert_exited(bench, DATA_VALUE);
    return close_bench(bench);
}

static void counts_a_whole_run(void **state)
{
    (void)state;
    enum {
        MISS_BYTES = 3,
        REPLY_BYTES = 13
    };
    struct sc_link link = sc_link_default();
    struct sc_counters counters = run_two_partitions(SIZE_MAX);
    assert_int_equal(counters.instructions, 3);
    assert_int_equal(counters.traps, 1);
    assert_int_equal(counters.misses, 2);
    assert_int_equal(counters.round_trips, 3);
    assert_int_equal(counters.partitions, 2);
    assert_int_equal(counters.promotions, 1);
    assert_int_equal(counters.image_bytes, 4);
    assert_int_equal(counters.code_bytes, 2 * REPLY_BYTES);
    assert_int_equal(counters.code_wait_ns,
                     2 * sc_link_exchange_ns(&link, MISS_BYTES, REPLY_BYTES));
    assert_int_equal(
        counters.startup_ns,
        sc_link_exchange_ns(&link, counters.up_bytes - 2 * MISS_BYTES, counters.data_bytes));
}

static void any_pieces_give_the_same_run(void **state)
{
    (void)state;
    struct sc_counters whole = run_two_partitions(SIZE_MAX);
    for (size_t piece_bytes = 1; piece_bytes < 8; piece_bytes++) {
        struct sc_counters counters = run_two_partitions(piece_bytes);
        assert_memory_equal(&counters, &whole, sizeof whole);
    }
}

static void partitions_that_evict_each_other_are_unique_once(void **state)
{
    (void)state;
    struct bench *bench = start_guest(SC_HEADER_BYTES + 8);
    for (uint32_t miss = 0; miss < 6; miss++) {
        script_partition(bench, 0, WORDS(ADDI_A0_1, sc_exit_make(miss % 2 ? -0x20u : 0x20)));
        assert_int_equal(answer(bench), SC_NEEDS_SENDING);
    }
    assert_int_equal(bench->device->meter.buffers[SC_BUFFER_FIRST].evictions, 5);
    struct sc_counters counters = close_bench(bench);
    assert_int_equal(counters.partitions, 6);
    assert_int_equal(counters.unique_partitions, 2);
    assert_int_equal(counters.evictions, 5);
}

static void a_cut_keeps_the_guests_state_and_counts_every_byte(void **state)
{
    (void)state;
    struct bench *bench = start_guest(CACHE_BYTES);
    script_partition(bench, 0, WORDS(LW_A0_DATA, sc_exit_make(0x20)));
    answer(bench);
    script_partition(bench, 0, WORDS(LI_A7_EXIT, ECALL));
    bench->frames.count -= 3;
    assert_int_equal(answer(bench), SC_NEEDS_REPLY);
    sc_device_disconnect(bench->device);

    script_welcome(bench, CACHE_BYTES, NULL);
    answer(bench);
    script_partition(bench, 0, WORDS(LI_A7_EXIT, ECALL));
    answer(bench);
    assert_exited(bench, DATA_VALUE);
    assert_int_equal(close_bench(bench).reconnects, 1);
}

static void a_cut_at_start_up_leaves_nothing_of_the_old_image(void **state)
{
    (void)state;
    struct bench *bench = open_bench(NULL);
    script_welcome(bench, CACHE_BYTES, (uint32_t[]){SC_EXTENT_DATA, DATA + 0x100, 1});
    Sc__Wire__Reply reply = SC__WIRE__REPLY__INIT;
    reply.has_data = true;
    reply.data = (ProtobufCBinaryData){1, (uint8_t[]){7}};
    reply.n_extent = 3;
    reply.extent = (uint32_t[]){SC_EXTENT_ZERO, DATA + 0x200, 4};
    sc_frame_append(&bench->frames, &reply.base);
    assert_int_equal(answer(bench), SC_NEEDS_REPLY);
    assert_int_equal(sc_device_counters(bench->device).image_bytes, 1);
    sc_device_disconnect(bench->device);

    script_start(bench, CACHE_BYTES);
    answer(bench);
    assert_int_equal(close_bench(bench).image_bytes, 4);
}

static void bad_partitions_end_the_connection_and_never_run(void **state)
{
    (void)state;
    static const struct {
        uint8_t code[16];
        size_t bytes;
    } cases[] = {
        {{SC_BUFFERS, 2, 0x13}, 6},                              /* no such buffer */
        {{SC_BUFFER_FIRST + 1, 2, 0x13}, 6},                     /* a sub-buffer with no room */
        {{SC_BUFFER_FIRST, 0xff, 0x7f, 0x13}, 7},                /* longer than the cache */
        {{SC_BUFFER_FIRST, 8, 0x13}, 6},                         /* longer than the reply */
        {{SC_BUFFER_FIRST, 0}, 2},                               /* empty */
        {{SC_BUFFER_FIRST | SC_BLUEPRINT_MOVED, 8, 2, 0x13}, 7}, /* not the wanted code */
        {{SC_BUFFER_FIRST | SC_BLUEPRINT_LISTED, 4, 0xfe, 0x3f}, 10}, /* an entry past its end */
        {{SC_BUFFER_FIRST | SC_BLUEPRINT_PACKED, 4, 0x10, 0x13, 9, 0}, 6}, /* a match before it */
    };
    for (size_t i = 0; i < SC_COUNT(cases); i++) {
        struct bench *bench = start_guest(CACHE_BYTES);
        script_code(bench, cases[i].code, cases[i].bytes);
        assert_int_equal(answer(bench), SC_NEEDS_CONNECTION);
        assert_int_equal(close_bench(bench).instructions, 0);
    }
}

static void bad_welcomes_load_nothing(void **state)
{
    (void)state;
    static const struct {
        uint32_t buffer_bytes, extent[3];
    } cases[] = {
        {CACHE_BYTES + 2, {SC_EXTENT_DATA, DATA, 4}},
        {CACHE_BYTES, {SC_EXTENT_DATA, 0xfffffffe, 4}},
        {CACHE_BYTES, {SC_EXTENT_DATA, DATA, 1 << 30}},
        {CACHE_BYTES, {SC_EXTENT_DATA, DATA, 1}},
        {CACHE_BYTES, {SC_EXTENT_ZERO, DATA, 4}},
        {CACHE_BYTES, {SC_EXTENT_CODE + 1, DATA, 4}},
    };
    for (size_t i = 0; i < SC_COUNT(cases); i++) {
        struct bench *bench = open_bench(NULL);
        script_welcome(bench, cases[i].buffer_bytes, cases[i].extent);
        script_data(bench, DATA_VALUE);
        assert_int_equal(answer(bench), SC_NEEDS_CONNECTION);
        assert_int_equal(close_bench(bench).image_bytes, 0);
    }
}

static void gives_up_after_bad_replies_in_a_row(void **state)
{
    (void)state;
    struct bench *bench = open_bench(NULL);
    for (int reply = 1; reply <= SC_CORE_MAX_BAD_REPLIES; reply++) {
        sc_bytes_append_varint(&bench->frames, 1 << 24);
        assert_int_equal(answer(bench),
                         reply < SC_CORE_MAX_BAD_REPLIES ? SC_NEEDS_CONNECTION : SC_NEEDS_NOTHING);
    }
    assert_non_null(strstr(bench->device->failure, "malformed"));
    close_bench(bench);
}

static void an_unproven_refusal_is_shown_only_on_giving_up(void **state)
{
    (void)state;
    static const uint8_t key[SC_KEY_BYTES] = {1};
    struct bench *bench = open_bench(key);
    for (int reply = 0; reply < SC_CORE_MAX_BAD_REPLIES; reply++) {
        assert_null(bench->device->failure);
        script_refusal(bench, "wrong\033key");
        answer(bench);
    }
    assert_non_null(strstr(bench->device->failure, "wrong\xef\xbf\xbdkey"));
    close_bench(bench);
}

static void a_refused_miss_is_a_fault_at_the_jump(void **state)
{
    (void)state;
    struct bench *bench = start_guest(CACHE_BYTES);
    script_partition(bench, 0, WORDS(ADDI_A0_1, sc_exit_make(0x4000)));
    answer(bench);
    script_refusal(bench, "no code there");
    assert_int_equal(answer(bench), SC_NEEDS_NOTHING);
    const struct sc_device *device = bench->device;
    assert_int_equal(device->machine.stop.fault, SC_GUEST_FAULT_WILD_JUMP);
    assert_int_equal(device->machine.stop.address, ENTRY + 0x4000);
    assert_string_equal(device->refusal, "no code there");
    assert_int_equal(device->place.partition_address, ENTRY);
    assert_int_equal(device->place.partition_bytes, SC_HEADER_BYTES + 8);
    assert_int_equal(device->place.offset, SC_HEADER_BYTES + 4);
    close_bench(bench);
}

static void a_jump_to_written_bytes_faults_without_asking(void **state)
{
    (void)state;
    struct bench *bench = start_guest(CACHE_BYTES);
    script_partition(bench, 0, WORDS(SW_A0_DATA, LI_RA_DATA, SC_EXIT_TO_RA));
    assert_int_equal(answer(bench), SC_NEEDS_NOTHING);
    assert_int_equal(bench->device->machine.stop.fault, SC_GUEST_FAULT_WRITTEN_CODE);
    assert_int_equal(close_bench(bench).misses, 1);
}

static void service_words_end_the_run_as_their_instructions_would(void **state)
{
    (void)state;
    static const struct {
        enum sc_service service;
        enum sc_guest_end reason;
        enum sc_guest_fault fault;
    } cases[] = {
        {SC_SERVICE_BREAKPOINT, SC_GUEST_FAULT, SC_GUEST_FAULT_BREAKPOINT},
        {SC_SERVICE_ILLEGAL, SC_GUEST_FAULT, SC_GUEST_FAULT_ILLEGAL},
        {SC_SERVICE_JUMP_TO_SELF, SC_GUEST_IDLE, SC_GUEST_FAULT_NONE},
    };
    for (size_t i = 0; i < SC_COUNT(cases); i++) {
        struct bench *bench = start_guest(CACHE_BYTES);
        script_partition(bench, 0, WORDS(ADDI_A0_1, sc_service_make(cases[i].service)));
        assert_int_equal(answer(bench), SC_NEEDS_NOTHING);
        assert_int_equal(bench->device->machine.stop.reason, cases[i].reason);
        assert_int_equal(bench->device->machine.stop.fault, cases[i].fault);
        assert_int_equal(bench->device->place.offset, SC_HEADER_BYTES + 4);
        assert_int_equal(close_bench(bench).traps, 0);
    }
}

static void a_return_to_itself_reaches_the_instruction_limit(void **state)
{
    (void)state;
    struct bench *bench = start_guest(CACHE_BYTES);
    bench->device->machine.max_instructions = 100;
    sc_machine_set_register(&bench->device->machine, SC_ROLE_RETURN_ADDRESS, ENTRY);
    script_partition(bench, 0, WORDS(SC_EXIT_TO_RA));
    assert_int_equal(answer(bench), SC_NEEDS_NOTHING);
    assert_int_equal(bench->device->machine.stop.reason, SC_GUEST_INSTRUCTION_LIMIT);
    close_bench(bench);
}

static void the_set_tells_sizes_apart_as_it_grows(void **state)
{
    (void)state;
    struct sc_partition_set set = {0};
    for (int pass = 0; pass < 2; pass++) {
        for (uint32_t i = 0; i < 5000; i++)
            assert_int_equal(sc_partition_set_add(&set, i / 2 * 6, (uint16_t)(8 + i % 2 * 2)),
                             !pass);
    }
    sc_partition_set_free(&set);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(counts_a_whole_run),
        cmocka_unit_test(any_pieces_give_the_same_run),
        cmocka_unit_test(partitions_that_evict_each_other_are_unique_once),
        cmocka_unit_test(a_cut_keeps_the_guests_state_and_counts_every_byte),
        cmocka_unit_test(a_cut_at_start_up_leaves_nothing_of_the_old_image),
        cmocka_unit_test(bad_partitions_end_the_connection_and_never_run),
        cmocka_unit_test(bad_welcomes_load_nothing),
        cmocka_unit_test(gives_up_after_bad_replies_in_a_row),
        cmocka_unit_test(an_unproven_refusal_is_shown_only_on_giving_up),
        cmocka_unit_test(a_refused_miss_is_a_fault_at_the_jump),
        cmocka_unit_test(a_jump_to_written_bytes_faults_without_asking),
        cmocka_unit_test(service_words_end_the_run_as_their_instructions_would),
        cmocka_unit_test(a_return_to_itself_reaches_the_instruction_limit),
        cmocka_unit_test(the_set_tells_sizes_apart_as_it_grows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
