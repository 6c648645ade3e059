/* Finds out whether a guest takes the first word of its command line for its own name. */
#ifndef SC_NATIVE_PROGRAM_NAME_H
#define SC_NATIVE_PROGRAM_NAME_H

#include "shared/elf/program.h"
#include "shared/guest_calls/start_flags.h"

/* Sets SC_START_TAKES_NAME in a program that has just been loaded, if it needs that. */
void sc_program_name_settle(struct sc_program *program, enum sc_program_name setting);

#endif
