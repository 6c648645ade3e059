#include "planner/plan/policy_plan.h"

#include "planner/plan/plan.h"

bool sc_policy_plan_holds(const struct sc_policy_plan *policy, uint32_t bytes)
{
    const struct sc_policy_settings *settings = &policy->settings;
    return (settings->unit_bytes == SC_UNIT_PARTITION || bytes <= settings->unit_bytes) &&
           (!settings->l2_bytes || bytes <= settings->l2_bytes);
}

uint8_t sc_policy_plan_mark(const struct sc_policy_plan *policy, struct sc_index_map *history,
                            uint32_t guest_address)
{
    if (policy->settings.l2_max_bytes == policy->settings.l2_bytes)
        return 0;
    size_t known = history->count;
    return sc_index_map_add(history, guest_address, known) == known ? 0 : SC_BLUEPRINT_MARKED;
}

int sc_plan_check_device(const struct sc_plan *plan, uint32_t abilities, uint32_t l2_bytes,
                         struct sc_failure *failure)
{
    static const struct {
        const char *name, *option;
    } policies[SC_POLICY_KINDS] = {
        [SC_POLICY_UNITS] = {"flush and units", "SC_WITH_UNITS"},
        [SC_POLICY_CIRCULAR] = {"pseudo-circular", "SC_WITH_CIRCULAR"},
        [SC_POLICY_GENERATIONAL] = {"generational", "SC_WITH_GENERATIONAL"},
        [SC_POLICY_VICTIM] = {"victim", "SC_WITH_VICTIM"},
        [SC_POLICY_HCC] = {"hcc", "SC_WITH_HCC"},
    };
    const struct sc_policy_settings *settings = &plan->policy.settings;
    if (sc_policy_ability(settings->kind) & ~abilities)
        return sc_fail(failure,
                       "the device lacks the %s policy that the server's scheme needs; build its "
                       "core with -DSC_POLICIES=%s, or start the server with another --scheme",
                       policies[settings->kind].name, policies[settings->kind].option);
    if (settings->l2_max_bytes > l2_bytes)
        return sc_fail(failure,
                       "the server's scheme needs %u bytes of second-level memory, and the device "
                       "has %u; give the server a smaller --l2 or --l2-max",
                       settings->l2_max_bytes, l2_bytes);
    return 0;
}
