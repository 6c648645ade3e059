/* The core as the owner of a policy. In a core that is built with none, all of this is no code. */
#ifndef SC_CORE_CODE_MANAGED_H
#define SC_CORE_CODE_MANAGED_H

#include "client/core/code/core.h"

#if SC_POLICIES

/* Drops the policy of the last connection. */
void sc_managed_forget(struct sc_core *core);

/* Each reads one field of a welcome. */
void sc_managed_read_table(struct sc_core *core);
void sc_managed_read_settings(struct sc_core *core);

static inline bool sc_managed_is_on(const struct sc_core *core)
{
    return core->manager.policy;
}

/* Places a partition that is arriving. Returns as sc_tcache_place() does. */
static inline int32_t sc_managed_place(struct sc_core *core, uint32_t blueprint,
                                       sc_guest_address address, uint32_t bytes)
{
    return sc_managed_is_on(core) ? sc_manager_place(&core->manager, blueprint, address, bytes)
                                  : sc_tcache_place(&core->tcache, blueprint, address, bytes);
}

/* Lets the policy bring back the wanted code. */
static inline void sc_managed_recall(struct sc_core *core)
{
    sc_manager_recall(&core->manager, core->wanted);
}

#else

static inline void sc_managed_forget(struct sc_core *core)
{
    (void)core;
}

static inline bool sc_managed_is_on(const struct sc_core *core)
{
    (void)core;
    return false;
}

static inline int32_t sc_managed_place(struct sc_core *core, uint32_t blueprint,
                                       sc_guest_address address, uint32_t bytes)
{
    return sc_tcache_place(&core->tcache, blueprint, address, bytes);
}

static inline void sc_managed_recall(struct sc_core *core)
{
    (void)core;
}

#endif
#endif
