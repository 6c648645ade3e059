/* What the guest's system calls need of the board, besides memory. */
#ifndef SC_FIRMWARE_CALLS_H
#define SC_FIRMWARE_CALLS_H

#include "shared/guest_calls/calls.h"

/* The build raises these for a board that has the RAM. */
#ifndef SC_FIRMWARE_HANDLES
#define SC_FIRMWARE_HANDLES 16
#endif
#ifndef SC_FIRMWARE_GAPS
#define SC_FIRMWARE_GAPS 1
#endif

extern struct sc_process sc_board_process;
extern struct sc_gap sc_board_gaps[SC_FIRMWARE_GAPS];
extern const struct sc_handles sc_board_handles;
extern const struct sc_call_system sc_board_system;

/* Gives the guest its arguments and its console. */
void sc_board_calls_start(void);

/* Takes what the server said of the guest's file. The first stack depends on it. */
void sc_board_calls_adopt_welcome(void);

/* Whether the address lies from `lowest` to the heap's end, in a mapping or in the first stack. */
bool sc_board_is_variable(uint32_t lowest, uint32_t address);

#endif
