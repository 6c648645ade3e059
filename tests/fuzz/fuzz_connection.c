/* A client's bytes at the server. The first byte picks the circumstances, the second the guest. */
#include "tests/fuzz/fuzz.h"

enum {
    PLAN_MASK = 0x03,
    HAS_KEY = 0x04,
    AFTER_START_UP = 0x08, /* a real core says hello first, which gets past the key */
    PLANS_ARE_LATE = 0x10,
    STOPS_MIDWAY = 0x20,
    PIECE_SHIFT = 6,
};

static struct fuzz_planner planners[PLAN_MASK + 1], handler_planners[2];

static void open_handler_planners(void)
{
    static const char *const options[SC_COUNT(handler_planners)][2] = {{"--scheme=fifo"},
                                                                       {"--plan=handlers.plan"}};
    static struct sc_program guest;
    struct sc_failure failure;
    FUZZ_REQUIRE(sc_program_load(&guest, "handlers.elf", &failure) == 0);
    for (size_t i = 0; i < SC_COUNT(handler_planners); i++) {
        fuzz_planner_open(&handler_planners[i], &guest, options[i]);
        FUZZ_REQUIRE(handler_planners[i].planner);
        FUZZ_REQUIRE(sc_planner_has_handlers(handler_planners[i].planner));
    }
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    (void)argc, (void)argv;
    static const char *const options[SC_COUNT(planners)][2] = {
        {"--scheme=fifo"}, {"--plan=density.plan"}, {"--plan=adaptive.plan"}, {"--plan=auto.plan"}};
    for (size_t i = 0; i < SC_COUNT(planners); i++) {
        fuzz_planner_open(&planners[i], fuzz_guest(), options[i]);
        FUZZ_REQUIRE(planners[i].planner);
    }
    open_handler_planners();
    return 0;
}

static void feed(struct rig *rig, const uint8_t *bytes, size_t count)
{
    rig_feed(rig, bytes, count);
    while (rig->status == SC_CONNECTION_WANTS_PLAN) {
        rig_publish_plans(rig);
        rig_feed(rig, NULL, 0);
    }
    if (rig->status == SC_CONNECTION_WANTS_INPUT)
        FUZZ_REQUIRE(rig->connection.unread.count < SC_CONNECTION_INPUT_BYTES);
    while (rig->down_read < rig->down.count)
        sc__wire__reply__free_unpacked(rig_reply(rig), NULL);
    rig->down.count = rig->down_read = 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const uint8_t shared_key[SC_KEY_BYTES] = {1};
    static const size_t piece_sizes[] = {SC_CONNECTION_INPUT_BYTES, 1, 7, 64};
    static const struct sc_interrupt_config interrupts = {SC_TRAPS_AUTO, NULL};
    if (size < 2)
        return 0;
    uint8_t choice = data[0];
    bool has_handlers = data[1] & 1;
    const uint8_t *key = choice & HAS_KEY ? shared_key : NULL;
    rig_planner = has_handlers ? handler_planners[choice % SC_COUNT(handler_planners)].planner
                               : planners[choice & PLAN_MASK].planner;
    struct rig *rig = rig_new(key, key);
    rig->config.ram_bytes = 0;
    if (has_handlers)
        rig->core.stream.interrupts = &interrupts;
    if (choice & AFTER_START_UP)
        FUZZ_REQUIRE(rig_hello(rig) == 0);
    rig->holds_plans_back = choice & PLANS_ARE_LATE;

    for (size_t at = 2; at < size && rig->status != SC_CONNECTION_ENDED;) {
        size_t piece = SC_MIN(size - at, piece_sizes[choice >> PIECE_SHIFT]);
        if (choice & STOPS_MIDWAY && at > size / 2)
            sc_connection_stop(&rig->connection);
        feed(rig, data + at, piece);
        at += piece;
    }
    rig_free(rig);
    return 0;
}
