/* Warnings for options that have no effect with the others given. They never stop a command. */
#ifndef SC_CLI_UNUSED_OPTIONS_H
#define SC_CLI_UNUSED_OPTIONS_H

#include "shared/cli/options.h"

/* Prints "--NAME has no effect REASON" to stderr for each of `names`, such as "l2,l2-max", that was
 * given and has had no warning yet. */
void sc_warn_unused(struct sc_arguments *arguments, const char *names, const char *reason);
/* The same for every option of a table. */
void sc_warn_unused_table(struct sc_arguments *arguments, const struct sc_option *table,
                          const char *reason);
/* Warns of each value that a later one replaces. Call it after the other warnings. */
void sc_warn_replaced(struct sc_arguments *arguments);

#endif
