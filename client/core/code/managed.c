#include "client/core/code/managed.h"

#include <stddef.h>

#include "client/core/code/linker.h"
#include "client/core/wire/stream.h"

static void pass_on_event(struct sc_tcache *tcache, enum sc_policy_event event, uint32_t number)
{
    sc_core_notify((struct sc_core *)tcache, SC_EVENT_POLICY, event, number);
}

void sc_managed_forget(struct sc_core *core)
{
    struct sc_manager *manager = &core->manager;
    manager->tcache = &core->tcache;
    manager->detach = sc_linker_detach;
    manager->report = pass_on_event;
    manager->policy = NULL;
    manager->table_bytes = 0;
    core->tcache.bytes = core->config->cache_bytes;
}

static uint32_t l2_room(const struct sc_config *config)
{
    uint32_t within_reach = SC_CACHE_MAX_BYTES - config->cache_bytes;
    return config->l2_bytes < within_reach ? config->l2_bytes : within_reach;
}

uint8_t *sc_managed_put_l2(const struct sc_core *core, uint8_t *end)
{
    uint32_t bytes = (SC_POLICIES)&SC_WITH_HCC ? l2_room(core->config) : 0;
    return bytes ? sc_stream_put_varint(end, SC_REQUEST_L2_BYTES, bytes) : end;
}

/* Only a welcome chooses a policy. After a refusal the tcache holds its text. */
static bool may_choose(struct sc_core *core, bool is_in_range)
{
    if (core->phase != SC_PHASE_WELCOME || core->refused || !is_in_range)
        sc_stream_fail(core, SC_ERR_PROTOCOL);
    return !core->error;
}

void sc_managed_read_table(struct sc_core *core)
{
    struct sc_tcache *tcache = &core->tcache;
    if (!may_choose(core, core->unread <= tcache->bytes - sc_tcache_end(tcache)))
        return;
    core->manager.table_bytes = core->unread;
    sc_core_notify(core, SC_EVENT_CODE, core->unread, 0);
    sc_stream_read(core, tcache->memory + sc_tcache_end(tcache), core->unread);
}

void sc_managed_read_settings(struct sc_core *core)
{
    union sc_policy_settings *settings = &core->manager.settings;
    for (uint32_t i = 0; i < SC_POLICY_NUMBERS; i++)
        settings->numbers[i] = core->unread ? sc_stream_varint(core) : 0;
    if (!may_choose(core, settings->l2_max_bytes <= l2_room(core->config)))
        return;
    core->tcache.bytes += settings->l2_max_bytes;
    sc_core_notify(core, SC_EVENT_MEMORY, core->tcache.bytes, 0);
    if (sc_manager_start(&core->manager) < 0)
        sc_stream_fail(core, SC_ERR_PROTOCOL);
}
