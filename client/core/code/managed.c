#include "client/core/code/managed.h"

#include <stddef.h>

#include "client/core/code/unlinker.h"
#include "client/core/wire/stream.h"

static void pass_on_event(struct sc_tcache *tcache, enum sc_policy_event event, uint32_t number)
{
    sc_core_notify(tcache->owner, SC_EVENT_POLICY, event, number);
}

void sc_managed_forget(struct sc_core *core)
{
    struct sc_manager *manager = &core->manager;
    manager->tcache = &core->tcache;
    manager->detach = sc_unlinker_detach;
    manager->report = pass_on_event;
    manager->policy = NULL;
    manager->table_bytes = 0;
}

/* Only a welcome chooses a policy. After a refusal the tcache holds its text. */
static bool may_choose(struct sc_core *core, bool is_in_range)
{
    return sc_stream_require(&core->stream,
                             core->phase == SC_PHASE_WELCOME && !core->refused && is_in_range);
}

void sc_managed_read_table(struct sc_core *core)
{
    struct sc_tcache *tcache = &core->tcache;
    if (!may_choose(core, core->stream.unread <= tcache->bytes - sc_tcache_end(tcache)))
        return;
    core->manager.table_bytes = core->stream.unread;
    sc_core_notify(core, SC_EVENT_CODE, core->stream.unread, 0);
    sc_stream_read(&core->stream, tcache->memory + sc_tcache_end(tcache), core->stream.unread);
}

void sc_managed_read_settings(struct sc_core *core)
{
    struct sc_policy_settings *settings = &core->manager.settings;
    uint32_t numbers[SC_POLICY_NUMBERS];
    for (uint32_t i = 0; i < SC_POLICY_NUMBERS; i++)
        numbers[i] = core->stream.unread ? sc_stream_varint(&core->stream) : 0;
    sc_policy_settings_read(settings, numbers);
    if (!may_choose(core, settings->l2_max_bytes <= sc_usable_l2_bytes(core->config)))
        return;
    core->tcache.bytes += settings->l2_max_bytes;
    sc_core_notify(core, SC_EVENT_MEMORY, core->tcache.bytes, 0);
    sc_stream_require(&core->stream, sc_manager_start(&core->manager) == 0);
}
