#include "planner/plan/policy_layout.h"

#include <stdlib.h>
#include <string.h>

void sc_policy_lay_out(struct sc_manager *manager, const struct sc_plan *plan)
{
    const struct sc_policy_plan *policy = &plan->policy;
    struct sc_tcache *tcache = manager->tcache;
    manager->settings = policy->settings;
    tcache->bytes = plan->cache_bytes + policy->settings.l2_max_bytes;
    tcache->memory = sc_alloc(tcache->bytes, 1);
    sc_tcache_reset(tcache, sc_lookup_bytes(&plan->lookup));
    for (uint32_t buffer = 0; buffer < SC_BUFFERS; buffer++)
        sc_tcache_resize(tcache, buffer, plan->stages[0].buffers[buffer]);
    size_t table_bytes = policy->packing_table.count;
    if (table_bytes && table_bytes <= plan->cache_bytes - sc_tcache_end(tcache)) {
        memcpy(tcache->memory + sc_tcache_end(tcache), policy->packing_table.items, table_bytes);
        manager->table_bytes = (uint32_t)table_bytes;
    }
}

static void ignore_range(struct sc_tcache *tcache, uint32_t start_offset, uint32_t end_offset)
{
    (void)tcache, (void)start_offset, (void)end_offset;
}

static void ignore_event(struct sc_tcache *tcache, enum sc_policy_event event, uint32_t number)
{
    (void)tcache, (void)event, (void)number;
}

bool sc_policy_would_start(const struct sc_plan *plan)
{
    if (plan->policy.settings.l2_max_bytes > SC_CACHE_MAX_BYTES - plan->cache_bytes)
        return false;
    struct sc_tcache tcache = {.evicting = ignore_range};
    struct sc_manager manager = {.tcache = &tcache, .detach = ignore_range, .report = ignore_event};
    sc_policy_lay_out(&manager, plan);
    bool starts =
        manager.table_bytes == plan->policy.packing_table.count && sc_manager_start(&manager) == 0;
    free(tcache.memory);
    return starts;
}
