/* Answering a device that comes back with a tcache which another connection has filled. */
#ifndef SC_RESPOND_RESUMED_H
#define SC_RESPOND_RESUMED_H

#include "planner/respond/answer.h"
#include "proto/wire/constants.h"

/* The same on every server whose code can be mixed with this plan's in one tcache. */
uint64_t sc_plan_id(const struct sc_plan *plan, uint64_t program_id);

/*
 * As sc_responder_open(), for a tcache that Request.kept describes. It learns nothing from the
 * client. Returns NULL if no stage of the plan could have left the tcache so.
 */
struct sc_responder *sc_responder_open_resumed(const struct sc_plan *plan,
                                               const uint32_t kept[SC_KEPT_NUMBERS]);

#endif
