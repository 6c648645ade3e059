#include "shared/cache/policies/policy.h"

#include <stddef.h>

#include "shared/cache/policies/steps.h"
#include "shared/cache/step_counts.h"

static const struct sc_policy *const built_in[SC_POLICY_KINDS] = {
    [SC_POLICY_UNITS] = (SC_POLICIES)&SC_WITH_UNITS ? &sc_units_policy : NULL,
    [SC_POLICY_CIRCULAR] = (SC_POLICIES)&SC_WITH_CIRCULAR ? &sc_circular_policy : NULL,
    [SC_POLICY_GENERATIONAL] = (SC_POLICIES)&SC_WITH_GENERATIONAL ? &sc_generational_policy : NULL,
    [SC_POLICY_VICTIM] = (SC_POLICIES)&SC_WITH_VICTIM ? &sc_victim_policy : NULL,
    [SC_POLICY_HCC] = (SC_POLICIES)&SC_WITH_HCC ? &sc_hcc_policy : NULL,
};

int sc_manager_start(struct sc_manager *manager)
{
    struct sc_tcache *tcache = manager->tcache;
    uint32_t kind = manager->settings.kind;
    if (kind >= SC_POLICY_KINDS || !built_in[kind] || manager->settings.unit_bytes % 2)
        return SC_ERR_PROTOCOL;
    for (uint32_t buffer = SC_BUFFER_FIRST; buffer < SC_BUFFERS; buffer++) {
        tcache->cursors[buffer] = tcache->bounds[buffer];
        sc_tcache_vacate(tcache, tcache->bounds[buffer], sc_buffer_bytes(tcache, buffer));
    }
    const struct sc_policy *policy = built_in[kind];
    if (policy->start && !policy->start(manager))
        return SC_ERR_PROTOCOL;
    manager->policy = policy;
    return 0;
}

int32_t sc_manager_place(struct sc_manager *manager, uint32_t blueprint,
                         sc_guest_address guest_address, uint32_t bytes)
{
    if ((blueprint & SC_BLUEPRINT_BUFFER) != SC_BUFFER_FIRST || bytes <= SC_HEADER_BYTES ||
        bytes > SC_PARTITION_MAX_BYTES)
        return SC_ERR_PROTOCOL;
    SC_COUNT_STEPS(POLICY_PLACE, 1);
    int buffer = manager->policy->make_room(manager, bytes);
    if (buffer < 0)
        return buffer;
    uint32_t flags = blueprint & (SC_BLUEPRINT_LISTED | SC_BLUEPRINT_MARKED);
    return sc_tcache_place(manager->tcache, flags | (uint32_t)buffer, guest_address, bytes);
}
