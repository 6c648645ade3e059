/*
 * Keeps the tcache across connections. The hello names the plan that filled it, and the server
 * either agrees to go on, or sends a welcome, which empties it. In a core without tables this is no
 * code, and every hello empties the tcache.
 */
#ifndef SC_CORE_CODE_RESUME_H
#define SC_CORE_CODE_RESUME_H

#include <stddef.h>

#include "client/core/code/core.h"

#if SC_CORE_TABLES

/* After a reply that was cut, malformed or unproven: evicts whatever it has brought. */
void sc_resume_drop_reply(struct sc_core *core);

/* Before a hello. Returns false if the tcache must be emptied. */
bool sc_resume_begin(struct sc_core *core);

/* Looks at a field that answers such a hello. Returns whether it is to be read as usual. */
bool sc_resume_admits_field(struct sc_core *core, uint32_t key);

/* Reads a welcome's `plan`. */
void sc_resume_read_plan(struct sc_core *core);

/* Takes the result of placing a partition of a reply. */
void sc_resume_note_placed(struct sc_core *core, int32_t placed);

/* Whether the tcache has stayed whole since the last hello. */
static inline bool sc_resume_has_kept(const struct sc_core *core)
{
    return core->resuming.state != SC_RESUME_NONE;
}

static inline bool sc_resume_is_granted(const struct sc_core *core)
{
    return core->resuming.state == SC_RESUME_GRANTED;
}

/* For the hello, or NULL. A store names its release there by itself. */
static inline const uint8_t *sc_resume_plan(const struct sc_core *core)
{
    return core->resuming.source == SC_FILLED_BY_PLAN ? core->resuming.plan : NULL;
}

/* The next hello is to empty the tcache. */
static inline void sc_resume_give_up(struct sc_core *core)
{
    core->resuming.source = SC_FILLED_BY_UNKNOWN;
}

static inline void sc_resume_note_reply(struct sc_core *core)
{
    core->resuming.end = 0;
}

/* The empty tcache is about to be filled from the store's release. */
static inline void sc_resume_note_store(struct sc_core *core)
{
    core->resuming.source = SC_FILLED_BY_STORE;
}

/* The server has named that same release. Returns whether the tcache is kept. */
static inline bool sc_resume_grant_to_store(struct sc_core *core)
{
    if (!sc_resume_has_kept(core) || core->resuming.source != SC_FILLED_BY_STORE)
        return false;
    core->resuming.state = SC_RESUME_GRANTED;
    return true;
}

static inline void sc_resume_forget(struct sc_core *core)
{
    core->resuming.source = SC_FILLED_BY_UNKNOWN;
    core->resuming.state = SC_RESUME_NONE;
}

#else

static inline bool sc_resume_begin(struct sc_core *core)
{
    (void)core;
    return false;
}

static inline bool sc_resume_admits_field(struct sc_core *core, uint32_t key)
{
    (void)core, (void)key;
    return true;
}

static inline void sc_resume_note_placed(struct sc_core *core, int32_t placed)
{
    (void)core, (void)placed;
}

static inline bool sc_resume_has_kept(const struct sc_core *core)
{
    (void)core;
    return false;
}

static inline bool sc_resume_is_granted(const struct sc_core *core)
{
    (void)core;
    return false;
}

static inline const uint8_t *sc_resume_plan(const struct sc_core *core)
{
    (void)core;
    return NULL;
}

static inline void sc_resume_drop_reply(struct sc_core *core)
{
    (void)core;
}

static inline void sc_resume_give_up(struct sc_core *core)
{
    (void)core;
}

static inline void sc_resume_note_reply(struct sc_core *core)
{
    (void)core;
}

static inline void sc_resume_note_store(struct sc_core *core)
{
    (void)core;
}

static inline bool sc_resume_grant_to_store(struct sc_core *core)
{
    (void)core;
    return false;
}

static inline void sc_resume_forget(struct sc_core *core)
{
    (void)core;
}

#endif
#endif
