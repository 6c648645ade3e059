/* What the calls tell the user, since the guest may not. */
#ifndef SC_GUEST_CALLS_WARNINGS_H
#define SC_GUEST_CALLS_WARNINGS_H

#include "shared/guest_calls/calls.h"

/* Each has a bit in `sc_process.warnings_given`. */
enum sc_call_warning {
    SC_WARNING_LONG_COMMAND_LINE, /* with the bytes that the guest has room for */
    SC_WARNING_MANY_ARGUMENTS,    /* with the number that picolibc keeps */
    SC_WARNING_NO_PROGRAM_NAME,   /* with the words on the command line */
    SC_WARNING_SIGNAL_HANDLER,    /* with the signal */
};

/* Gives the warning, unless it was given before in this run. */
void sc_warn_once(const struct sc_calls *calls, enum sc_call_warning warning, uint32_t number);

/* Gives one warning for each number, as far as the device can remember them. */
void sc_warn_of_unknown_call(const struct sc_calls *calls, uint32_t number);

#endif
