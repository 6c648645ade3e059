/* What the host allows one process: each device needs an open file and a port. */
#ifndef SC_FLEET_HOST_LIMITS_H
#define SC_FLEET_HOST_LIMITS_H

#include <stdint.h>

#include "shared/base/failure.h"

/* Raises the limit on open files as far as it goes. Fails unless so many connections fit. */
int sc_host_limits_make_room(uint64_t connections, uint64_t threads, struct sc_failure *failure);

#endif
