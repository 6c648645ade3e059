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

/* Appends to a hello what a second-level memory adds to it, and returns the new end. */
uint8_t *sc_managed_put_l2(const struct sc_core *core, uint8_t *end);

static inline bool sc_managed_is_on(const struct sc_core *core)
{
    return core->manager.policy;
}

/* Places a partition that is arriving. Returns as sc_tcache_place() does. */
static inline int32_t sc_managed_place(struct sc_core *core, uint32_t blueprint, uint32_t address,
                                       uint32_t bytes)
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

#define sc_managed_forget(core) (void)0
#define sc_managed_read_table(core) (void)0
#define sc_managed_read_settings(core) (void)0
#define sc_managed_put_l2(core, end) (end)
#define sc_managed_is_on(core) false
#define sc_managed_place(core, ...) sc_tcache_place(&(core)->tcache, __VA_ARGS__)
#define sc_managed_recall(core) (void)0

#endif
#endif
