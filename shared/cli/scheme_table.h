/*
 * The one list of schemes. It holds no code, so a program can check a name without linking the
 * planner. planner/schemes/scheme.c binds the functions from the same rows.
 */
#ifndef SC_CLI_SCHEME_TABLE_H
#define SC_CLI_SCHEME_TABLE_H

#include <stdbool.h>
#include <stddef.h>

#include "shared/cache/policies/policy.h"

/* clang-format off */
/* ROW(the function that plans, the members of its struct sc_scheme) */
#define SC_SCHEME_ROWS(ROW)                                                                        \
    ROW(sc_plan_fifo, .name = "fifo", .is_compared_by_default = true)                              \
    ROW(sc_plan_frequency, .name = "frequency", .profile = SC_PROFILE_NEEDED,                      \
        .is_compared_by_default = true)                                                            \
    ROW(sc_plan_density, .name = "density", .profile = SC_PROFILE_NEEDED,                          \
        .is_compared_by_default = true)                                                            \
    ROW(sc_plan_density, .name = "adaptive", .profile = SC_PROFILE_NEEDED,                         \
        .adaptation = SC_ADAPT_PROMOTE, .is_compared_by_default = true)                            \
    ROW(sc_plan_auto, .name = "auto", .profile = SC_PROFILE_OPTIONAL,                              \
        .adaptation = SC_ADAPT_STAGES, .prefers_regions = true, .sizes_lookup_by_profile = true,   \
        .is_compared_by_default = true)                                                            \
    ROW(sc_plan_flush, .name = "flush", .policy = SC_POLICY_UNITS)                                 \
    ROW(sc_plan_units, .name = "units", .policy = SC_POLICY_UNITS,                                 \
        .numbers = SC_NUMBERS_COUNT, .example_numbers = "4")                                       \
    ROW(sc_plan_fifo, .name = "pseudo-circular", .policy = SC_POLICY_CIRCULAR)                     \
    ROW(sc_plan_generational, .name = "generational", .policy = SC_POLICY_GENERATIONAL,            \
        .profile = SC_PROFILE_OPTIONAL,                                                            \
        .numbers = SC_NUMBERS_OPTIONAL_SHARES, .example_numbers = "45,10,45")                      \
    ROW(sc_plan_victim, .name = "victim", .policy = SC_POLICY_VICTIM,                              \
        .variant = SC_VICTIM_PLAIN)                                                                \
    ROW(sc_plan_victim, .name = "victim-pin", .policy = SC_POLICY_VICTIM,                          \
        .variant = SC_VICTIM_PINNING)                                                              \
    ROW(sc_plan_hcc_flush, .name = "hcc-flush", .policy = SC_POLICY_HCC,                           \
        .variant = SC_HCC_IN_TURN)                                                                 \
    ROW(sc_plan_hcc_fifo, .name = "hcc-fifo", .policy = SC_POLICY_HCC,                             \
        .variant = SC_HCC_IN_TURN)                                                                 \
    ROW(sc_plan_hcc_units, .name = "hcc-units", .policy = SC_POLICY_HCC,                           \
        .variant = SC_HCC_IN_TURN)                                                                 \
    ROW(sc_plan_hcc_flush, .name = "hcc-flush@l1", .policy = SC_POLICY_HCC,                        \
        .variant = SC_HCC_AT_L1)                                                                   \
    ROW(sc_plan_hcc_fifo, .name = "hcc-fifo@l1", .policy = SC_POLICY_HCC,                          \
        .variant = SC_HCC_AT_L1)                                                                   \
    ROW(sc_plan_hcc_units, .name = "hcc-units@l1", .policy = SC_POLICY_HCC,                        \
        .variant = SC_HCC_AT_L1)                                                                   \
    ROW(sc_plan_hcc_units, .name = "hcc-hybrid", .policy = SC_POLICY_HCC,                          \
        .variant = SC_HCC_HYBRID)
/* clang-format on */

#define SC_DEFAULT_SCHEME "auto"
#define SC_BASELINE_SCHEME "fifo" /* what `compare` rates the others against */

enum sc_profile_use {
    SC_PROFILE_UNUSED,
    SC_PROFILE_OPTIONAL,
    SC_PROFILE_NEEDED, /* it refuses to plan without --train or --plan */
};

/* How a client's placement answers to its misses. Plan files hold these numbers. */
enum sc_adaptation {
    SC_ADAPT_NEVER,
    SC_ADAPT_PROMOTE, /* the miss window of Zhou, Childers and Soffa */
    SC_ADAPT_STAGES,  /* down the stages while the plan seems wrong, and back */
    SC_ADAPTATIONS,
};

/* What follows a colon in the name. */
enum sc_scheme_numbers {
    SC_NUMBERS_NONE,
    SC_NUMBERS_COUNT,           /* one number, which must be given */
    SC_NUMBERS_OPTIONAL_SHARES, /* three percentages, or nothing */
};

/* Only `name` must be set. */
struct sc_scheme {
    const char *name;            /* lower case, with no colon or comma */
    const char *example_numbers; /* for help, errors and tests; set if it takes numbers */
    enum sc_scheme_numbers numbers;
    enum sc_profile_use profile;
    enum sc_adaptation adaptation;
    enum sc_policy_kind policy;   /* that the device must run */
    uint32_t variant;             /* of the policy */
    bool prefers_regions;         /* to fragments, unless --partition says */
    bool sizes_lookup_by_profile; /* else by all of the guest's code */
    bool is_compared_by_default;
};

/* In the order of the rows. */
extern const struct sc_scheme sc_schemes[];
extern const size_t sc_scheme_count;

static inline bool sc_scheme_adapts(const struct sc_scheme *scheme)
{
    return scheme->adaptation != SC_ADAPT_NEVER;
}

struct sc_scheme_list {
    char text[512];
};

/* "fifo, units:N or auto": the schemes that pass `filter`, or all if it is NULL. */
struct sc_scheme_list sc_scheme_list(bool (*filter)(const struct sc_scheme *scheme));

#endif
