/* The devices that a plan is for. A server and a plan file hold one plan for each key. */
#ifndef SC_PLAN_PLAN_KEY_H
#define SC_PLAN_PLAN_KEY_H

#include "shared/cache/data/dcache_layout.h"

struct sc_plan_key {
    uint32_t cache_bytes;
    struct sc_data_sizes data;
    bool lacks_tables; /* it cannot use them, or cannot run the handlers that the guest has */
    bool has_store;    /* it fetches code once, and refills its tcache from flash */
};

/* Whether a device can run the plan. It may have a larger tcache and more abilities. */
static inline bool sc_plan_key_serves(struct sc_plan_key plan, struct sc_plan_key device)
{
    return plan.cache_bytes <= device.cache_bytes && sc_data_sizes_equal(plan.data, device.data) &&
           (plan.lacks_tables || !device.lacks_tables) && (!plan.has_store || device.has_store);
}

static inline bool sc_plan_keys_equal(struct sc_plan_key a, struct sc_plan_key b)
{
    return sc_plan_key_serves(a, b) && sc_plan_key_serves(b, a);
}

#endif
