/* The names of schemes, checked without the planner so that every program can refuse a bad one. */
#ifndef SC_CLI_SCHEME_NAME_H
#define SC_CLI_SCHEME_NAME_H

#include "shared/cli/options.h"
#include "shared/cli/scheme_table.h"

enum {
    SC_MOST_SHARES = 3,
    SC_MOST_UNITS = 255
};

struct sc_scheme_name {
    char text[48];               /* the whole name in lower case: "units:4", "hcc-fifo@l1" */
    const struct sc_scheme *row; /* in sc_schemes */
    uint32_t numbers[SC_MOST_SHARES];
    size_t number_count;
};

/* Free `items` when done. */
typedef SC_ARRAY(struct sc_scheme_name) sc_scheme_name_list;

/* Reads one name, with the numbers of `units:N` or `generational:45,10,45`. */
int sc_parse_scheme_name(const char *text, struct sc_scheme_name *name, struct sc_failure *failure);
/* The same for a name that is known to be right, such as SC_DEFAULT_SCHEME. */
struct sc_scheme_name sc_scheme_named(const char *text);
/* Reads one to three percentages that add up to 100, and returns how many. */
int sc_parse_shares(const char *text, uint32_t shares[SC_MOST_SHARES], struct sc_failure *failure);

/* sc_scheme_name_list: `fifo,generational:45,10,45,auto`. Repeats are dropped. */
sc_option_reader sc_option_scheme_names;

#endif
