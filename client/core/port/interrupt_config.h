/* What a board gives the core so that a guest's handlers can run. */
#ifndef SC_CORE_PORT_INTERRUPT_CONFIG_H
#define SC_CORE_PORT_INTERRUPT_CONFIG_H

#include "shared/cache/traps.h"

/* Must stay in place while the client runs. */
struct sc_interrupt_config {
    enum sc_trap_choice traps;
    /*
     * Called with sc_config.context about every 1,200 instructions of slow work on a reply, so that
     * the board can run a handler. May be NULL.
     */
    void (*pause)(void *context);
};

#endif
