/* The board's flash as the core's store, in an image built with SC_CORE_STORE. */
#ifndef SC_FIRMWARE_STORE_H
#define SC_FIRMWARE_STORE_H

#include <stdbool.h>

#include "client/core/port/options.h"
#include "client/firmware/settings.h"

#if SC_CORE_STORE
/* Before the core starts. */
void sc_board_store_offer(void);

/* Ends the run of a packed image for an error of the core, saying what the image lacks. */
_Noreturn void sc_board_store_stop(int error);
#else
#define sc_board_store_offer() ((void)0)
#define sc_board_store_stop(error) ((void)0)
#endif

/* Whether it runs a packed image, with no link. */
static inline bool sc_board_is_alone(void)
{
    return SC_CORE_STORE && sc_later_settings()->is_alone;
}

#endif
