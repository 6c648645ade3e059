/* What softcache.c shares with softcache_data.c. */
#ifndef SC_CORE_CLIENT_H
#define SC_CORE_CLIENT_H

#include "client/core/code/core.h"

/* The firmware library is compiled as a whole program, which hides every other function. */
#define SC_EXPORTED __attribute__((used))

#if SC_CORE_DATA
/* The core that softcache.h runs. */
struct sc_core *sc_client_core(void);

/* Reads replies and reconnects until the guest can go on at `*pc`, or an error lasts. */
int sc_client_finish_step(int status, sc_device_address *pc);
#endif

#endif
