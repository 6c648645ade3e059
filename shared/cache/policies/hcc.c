/*
 * The heterogeneous code cache (Baiocchi and Childers, sections 3.2 to 3.4). The second level is
 * the buffer after the first. The server marks each partition that it has sent before.
 */
#include "shared/cache/policies/steps.h"
#include "shared/cache/step_counts.h"

enum {
    L1 = SC_BUFFER_FIRST,
    L2 = SC_BUFFER_L2,
    GROWTH_BYTES = 2048
};

static void size_l2(struct sc_manager *manager, uint32_t bytes)
{
    struct sc_tcache *tcache = manager->tcache;
    sc_set_last_buffer(tcache, L2, sc_tcache_end(tcache), tcache->bounds[L2] + bytes);
    manager->report(tcache, SC_POLICY_L2_SIZED, bytes);
}

static bool hcc_start(struct sc_manager *manager)
{
    const struct sc_policy_settings *settings = &manager->settings;
    const struct sc_tcache *tcache = manager->tcache;
    if (settings->variant > SC_HCC_HYBRID || (settings->l2_bytes | settings->l2_max_bytes) % 2 ||
        settings->l2_bytes > settings->l2_max_bytes || settings->unit_bytes > SC_UNIT_WHOLE ||
        tcache->bounds[L2] != sc_tcache_end(tcache) ||
        settings->l2_max_bytes > tcache->bytes - tcache->bounds[L2])
        return false;
    manager->circle = (struct sc_circle){.level = settings->variant == SC_HCC_IN_TURN ? L1 : L2};
    size_l2(manager, settings->l2_bytes);
    return true;
}

/* Whether `bytes` would send a level's cursor back to its start. */
static bool is_full(const struct sc_manager *manager, uint32_t level, uint32_t bytes)
{
    const struct sc_tcache *tcache = manager->tcache;
    uint32_t unit_bytes = manager->settings.unit_bytes;
    return !sc_units_hold(tcache, level, unit_bytes, bytes) ||
           sc_units_next(tcache, level, unit_bytes, bytes).start < tcache->cursors[level];
}

static uint32_t room_to_grow(const struct sc_manager *manager)
{
    return manager->settings.l2_max_bytes - sc_buffer_bytes(manager->tcache, L2);
}

static struct sc_span whole_l2(const struct sc_tcache *tcache)
{
    return (struct sc_span){tcache->bounds[L2], tcache->bounds[L2 + 1]};
}

/* Grows the second level if `jury` is mostly code that came back, which then loses its marks. */
static bool grow_if_asked(struct sc_manager *manager, struct sc_span jury)
{
    struct sc_tcache *tcache = manager->tcache;
    uint32_t spare = room_to_grow(manager);
    int32_t lead = 0;
    for (sc_cache_offset at = jury.start; spare && at < jury.end; at = sc_tcache_next(tcache, at)) {
        SC_COUNT_STEPS(POLICY_HEADER, 1);
        if (!sc_tcache_is_hole(tcache, at))
            lead += sc_is_marked(tcache, at) ? 1 : -1;
    }
    if (lead <= 0)
        return false;
    for (sc_cache_offset at = jury.start; at < jury.end; at = sc_tcache_next(tcache, at))
        sc_set_mark(tcache, at, false);
    size_l2(manager, sc_buffer_bytes(tcache, L2) + (spare < GROWTH_BYTES ? spare : GROWTH_BYTES));
    return true;
}

/* With the whole cache as the unit: grows or flushes, if the second level cannot take `bytes`. */
static void overflow_whole(struct sc_manager *manager, uint32_t bytes)
{
    struct sc_tcache *tcache = manager->tcache;
    if (is_full(manager, L2, bytes))
        grow_if_asked(manager, whole_l2(tcache));
    if (!is_full(manager, L2, bytes))
        return;
    sc_flush(manager, (struct sc_span){tcache->bounds[L1], sc_tcache_end(tcache)});
    /* A hole must end where the levels meet. */
    sc_tcache_vacate(tcache, tcache->bounds[L1], sc_buffer_bytes(tcache, L1));
    tcache->cursors[L1] = tcache->bounds[L1];
    tcache->cursors[L2] = tcache->bounds[L2];
    manager->circle.level = L1;
}

/* Leaves a full level: for where a detour began, or else for the start of the circle's next. */
static void go_round(struct sc_manager *manager)
{
    struct sc_tcache *tcache = manager->tcache;
    struct sc_circle *circle = &manager->circle;
    tcache->cursors[circle->level] = tcache->bounds[circle->level];
    if (circle->detour_level) {
        circle->level = circle->detour_level;
        tcache->cursors[circle->level] = circle->detour_cursor;
        circle->detour_level = 0;
    } else if (manager->settings.variant == SC_HCC_IN_TURN) {
        circle->level = circle->level == L1 ? L2 : L1;
    }
}

/* If `bytes` would evict, may grow instead. The new room is then filled first, as a detour. */
static bool take_detour(struct sc_manager *manager, uint32_t bytes)
{
    struct sc_tcache *tcache = manager->tcache;
    struct sc_circle *circle = &manager->circle;
    uint32_t unit_bytes = manager->settings.unit_bytes;
    sc_cache_offset old_end = sc_tcache_end(tcache);
    struct sc_span victims = sc_units_next(tcache, circle->level, unit_bytes, bytes);
    victims.start = sc_tcache_holder(tcache, victims.start);
    if (!sc_live_bytes(tcache, victims) ||
        !grow_if_asked(manager, unit_bytes == SC_UNIT_PARTITION ? whole_l2(tcache) : victims))
        return false;
    *circle = (struct sc_circle){L2, circle->level, tcache->cursors[circle->level]};
    tcache->cursors[L2] = old_end;
    return true;
}

/* Evicts the oldest code of the circle, as far as `bytes` need. Returns the level to place in. */
static uint32_t make_room_in_circle(struct sc_manager *manager, uint32_t bytes)
{
    const struct sc_circle *circle = &manager->circle;
    do {
        while (is_full(manager, circle->level, bytes))
            go_round(manager);
    } while (room_to_grow(manager) && take_detour(manager, bytes));
    sc_units_make_room(manager, circle->level, manager->settings.unit_bytes, bytes);
    return circle->level;
}

static uint32_t fill_then_flush(struct sc_manager *manager, uint32_t bytes)
{
    if (is_full(manager, L1, bytes))
        manager->circle.level = L2;
    if (manager->circle.level == L2)
        overflow_whole(manager, bytes);
    return manager->circle.level;
}

/* So that a segment moves into a segment of its own. */
static void close_segment(struct sc_tcache *tcache, uint32_t unit_bytes)
{
    uint32_t used = (tcache->cursors[L2] - tcache->bounds[L2]) % unit_bytes;
    sc_cache_offset next = tcache->cursors[L2] + (used ? unit_bytes - used : 0);
    tcache->cursors[L2] = next < sc_tcache_end(tcache) ? next : sc_tcache_end(tcache);
}

/* Moves what is in the way of `bytes` from the first level to the second. */
static void move_on(struct sc_manager *manager, uint32_t moving_unit, uint32_t bytes)
{
    struct sc_tcache *tcache = manager->tcache;
    struct sc_span span = sc_units_next(tcache, L1, moving_unit, bytes);
    uint32_t live_bytes = sc_live_bytes(tcache, span);
    if (live_bytes && moving_unit == SC_UNIT_WHOLE)
        overflow_whole(manager, live_bytes);
    else if (live_bytes && moving_unit != SC_UNIT_PARTITION)
        close_segment(tcache, moving_unit);
    for (sc_cache_offset at = span.start; at < span.end; at = sc_tcache_next(tcache, at)) {
        if (sc_tcache_is_hole(tcache, at))
            continue;
        if (moving_unit != SC_UNIT_WHOLE)
            make_room_in_circle(manager, sc_bytes_at(tcache, at));
        sc_move(manager, at, L2);
    }
    sc_units_make_room(manager, L1, moving_unit, bytes);
}

static int hcc_make_room(struct sc_manager *manager, uint32_t bytes)
{
    uint32_t variant = manager->settings.variant;
    uint32_t unit_bytes = manager->settings.unit_bytes;
    if (!sc_units_hold(manager->tcache, L1, unit_bytes, bytes) ||
        !sc_units_hold(manager->tcache, L2, unit_bytes, bytes))
        return SC_ERR_PROTOCOL;
    if (variant != SC_HCC_IN_TURN) {
        move_on(manager, variant == SC_HCC_HYBRID ? SC_UNIT_PARTITION : unit_bytes, bytes);
        return L1;
    }
    return (int)(unit_bytes == SC_UNIT_WHOLE ? fill_then_flush(manager, bytes)
                                             : make_room_in_circle(manager, bytes));
}

const struct sc_policy sc_hcc_policy = {.start = hcc_start, .make_room = hcc_make_room};
