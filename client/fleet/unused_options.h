/* Which of softcache-client's options have no effect with the others. */
#ifndef SC_FLEET_UNUSED_OPTIONS_H
#define SC_FLEET_UNUSED_OPTIONS_H

#include "client/fleet/settings.h"

/* Warns of each, also for the options that go on to a private server. */
void sc_settings_warn_unused(struct sc_settings *settings);

#endif
