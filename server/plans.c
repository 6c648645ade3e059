#include "server/plans.h"

#include <assert.h>

#include "planner/respond/answer.h"

static struct sc_plan_slot *find_exact(struct sc_plans *plans, uint32_t cache_bytes,
                                       struct sc_data_sizes data)
{
    for (size_t i = 0; i < plans->count; i++)
        if (plans->slots[i].cache_bytes == cache_bytes &&
            sc_data_sizes_equal(plans->slots[i].data, data))
            return &plans->slots[i];
    return NULL;
}

static struct sc_plan_slot *find_nearest_smaller(struct sc_plans *plans, uint32_t cache_bytes,
                                                 struct sc_data_sizes data)
{
    struct sc_plan_slot *nearest = NULL;
    for (size_t i = 0; i < plans->count; i++) {
        struct sc_plan_slot *slot = &plans->slots[i];
        if (slot->cache_bytes < cache_bytes && slot->state != SC_SLOT_FAILED &&
            sc_data_sizes_equal(slot->data, data) &&
            (!nearest || slot->cache_bytes > nearest->cache_bytes))
            nearest = slot;
    }
    return nearest;
}

static struct sc_plan_slot *find_or_add(struct sc_plans *plans, uint32_t cache_bytes,
                                        struct sc_data_sizes data)
{
    struct sc_plan_slot *slot = find_exact(plans, cache_bytes, data);
    if (slot)
        return slot;
    assert(plans->count < SC_PLANS_MOST);
    slot = &plans->slots[plans->count++];
    slot->cache_bytes = cache_bytes;
    slot->data = data;
    plans->schedule(plans->context, slot);
    return slot;
}

static uint32_t power_of_two_below(uint32_t bytes)
{
    return UINT32_C(0x80000000) >> __builtin_clz(bytes);
}

const struct sc_plan_slot *sc_plans_find(struct sc_plans *plans, uint32_t cache_bytes,
                                         struct sc_data_sizes data)
{
    if (plans->count < SC_PLANS_EXACT || find_exact(plans, cache_bytes, data))
        return find_or_add(plans, cache_bytes, data);
    const struct sc_plan_slot *smaller = find_nearest_smaller(plans, cache_bytes, data);
    if (smaller || data.dcache_bytes)
        return smaller;
    return find_or_add(plans, power_of_two_below(cache_bytes), data);
}

struct sc_responder *sc_plans_open_responder(struct sc_plans *plans, const struct sc_plan *plan)
{
    for (size_t i = 0; plans->learns && i < plans->count; i++)
        if (plans->slots[i].fleet_profile.plan == plan)
            return sc_responder_open(plan, &plans->slots[i].fleet_profile);
    return sc_responder_open(plan, NULL);
}

void sc_plans_make(const struct sc_plans *plans, struct sc_plan_slot *slot)
{
    if (sc_planner_plan(plans->planner, slot->cache_bytes, slot->data, &slot->plan,
                        &slot->failure) < 0)
        slot->plan = NULL;
}

void sc_plans_publish(struct sc_plan_slot *slot)
{
    slot->state = slot->plan ? SC_SLOT_READY : SC_SLOT_FAILED;
    slot->fleet_profile.plan = slot->plan;
}

size_t sc_plans_count(const struct sc_plans *plans, enum sc_slot_state state)
{
    size_t count = 0;
    for (size_t i = 0; i < plans->count; i++)
        count += plans->slots[i].state == state;
    return count;
}

void sc_plans_free(struct sc_plans *plans)
{
    for (size_t i = 0; i < plans->count; i++) {
        sc_fleet_profile_free(&plans->slots[i].fleet_profile);
        sc_plan_free(plans->slots[i].plan);
    }
    plans->count = 0;
}
