/* The options that say how to plan, the same in all three programs. Those that describe the run
 * itself, and so apply to training too, are in shared/measure/run_options.h. */
#ifndef SC_CLI_PLANNING_OPTIONS_H
#define SC_CLI_PLANNING_OPTIONS_H

#include "shared/cli/options.h"
#include "shared/cli/scheme_name.h"

/* One --train. */
struct sc_train_option {
    struct sc_words arguments;
    char *stdin_path; /* NULL: no input */
};

struct sc_planning_options {
    struct sc_scheme_name scheme; /* default auto */
    bool scheme_given;
    const char *partition; /* "block", "fragment", "function", "region"; NULL if not given */
    SC_ARRAY(struct sc_train_option) training;
    const char *plan_path;           /* NULL if not given */
    uint32_t shares[SC_MOST_SHARES]; /* percentages, hottest first */
    size_t share_count;              /* 0: search */
    double ratios[SC_MOST_SHARES];   /* INFINITY: unlimited */
    size_t ratio_count;              /* 0: search */
    uint64_t window, threshold;      /* default 50, 20 */
    struct sc_words pins, pin_trees;
    uint64_t l2_bytes;     /* default 16K */
    uint64_t l2_max_bytes; /* 0: the second level does not grow */
    uint64_t l2_cycles;    /* default 4 */
    struct sc_words given; /* these options as typed, to hand on to a server */
};

/* What making plans depends on, beyond what every scheme uses. */
struct sc_planning_needs {
    bool second_level, miss_window, ratios, shares, link;
};

/* Sets the defaults, and returns the group that parses into `options`. */
struct sc_option_group sc_planning_group(struct sc_planning_options *options);
/* Checks the options against each other, once all are parsed. A failure is a usage error. */
int sc_planning_options_check(const struct sc_planning_options *options,
                              struct sc_failure *failure);
/* Fails if `scheme` needs a profile and the options give none. */
int sc_planning_options_check_scheme(const struct sc_planning_options *options,
                                     const struct sc_scheme_name *scheme,
                                     struct sc_failure *failure);
/* What plans for any of these schemes need. */
struct sc_planning_needs sc_planning_needs(const struct sc_planning_options *options,
                                           const struct sc_scheme_name *schemes, size_t count);
/* The same for --scheme. A plan file needs nothing. */
struct sc_planning_needs sc_planning_own_needs(const struct sc_planning_options *options);
/* Each warns of planning options that were given: those beyond `needs`, those beyond the options'
 * own needs, and all. */
void sc_planning_options_warn_beyond(const struct sc_planning_options *options,
                                     struct sc_planning_needs needs,
                                     struct sc_arguments *arguments);
void sc_planning_options_warn_unused(const struct sc_planning_options *options,
                                     struct sc_arguments *arguments);
void sc_planning_options_warn_all(struct sc_arguments *arguments, const char *reason);
/* The partition kind that was given, else the default for `scheme`. */
const char *sc_planning_options_partition(const struct sc_planning_options *options,
                                          const struct sc_scheme_name *scheme);
/* Frees the lists. */
void sc_planning_options_free(struct sc_planning_options *options);

#endif
