#include "shared/cli/planning_options.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "shared/cli/command_files.h"
#include "shared/cli/format.h"
#include "shared/cli/unused_options.h"

enum {
    MOST_WINDOW = 4096,
    MOST_L2_CYCLES = 1000
};

static int read_scheme(const struct sc_option *option, const char *text, void *field,
                       struct sc_failure *failure)
{
    (void)option;
    struct sc_planning_options *options = field;
    options->scheme_given = true;
    return sc_parse_scheme_name(text, &options->scheme, failure);
}

static int read_partition(const struct sc_option *option, const char *text, void *field,
                          struct sc_failure *failure)
{
    (void)option;
    static const char *const kinds[] = {"block", "fragment", "function", "region", NULL};
    int index = sc_parse_name(text, kinds, failure);
    if (index < 0)
        return -1;
    *(const char **)field = kinds[index];
    return 0;
}

static int read_train(const struct sc_option *option, const char *text, void *field,
                      struct sc_failure *failure)
{
    (void)option;
    struct sc_planning_options *options = field;
    struct sc_train_option run;
    if (sc_words_split_command(text, &run.arguments, &run.stdin_path, failure) < 0)
        return -1;
    SC_PUSH(options->training, run);
    return 0;
}

static void list_training_inputs(const struct sc_option *option, const void *field,
                                 struct sc_command_files *files)
{
    const struct sc_planning_options *options = field;
    for (size_t i = 0; i < options->training.count; i++) {
        const char *path = options->training.items[i].stdin_path;
        if (path && strcmp(path, "-") == 0)
            sc_command_files_add_stream(files, SC_FILE_READ);
        else
            sc_command_files_add(files, option, path, SC_FILE_READ);
    }
}

static int read_shares(const struct sc_option *option, const char *text, void *field,
                       struct sc_failure *failure)
{
    (void)option;
    struct sc_planning_options *options = field;
    int count = sc_parse_shares(text, options->shares, failure);
    if (count < 0)
        return -1;
    options->share_count = (size_t)count;
    return 0;
}

static int read_ratios(const struct sc_option *option, const char *text, void *field,
                       struct sc_failure *failure)
{
    (void)option;
    struct sc_planning_options *options = field;
    struct sc_words parts = sc_words_split_list(text);
    size_t count = 0;
    for (; count < SC_MIN(parts.count, SC_MOST_SHARES); count++) {
        double *ratio = &options->ratios[count];
        if (strcasecmp(parts.items[count], "unlimited") == 0)
            *ratio = INFINITY;
        else if (sc_parse_number(parts.items[count], ratio, failure) < 0 || *ratio <= 0)
            break;
    }
    bool all_read = count == parts.count;
    sc_words_free(&parts);
    if (!all_read)
        return sc_fail(failure,
                       "'%.100s' is not one to three ratios above zero; write for example 1,2,4 or "
                       "1,unlimited",
                       text);
    options->ratio_count = count;
    return 0;
}

#define FIELD(name) .offset = offsetof(struct sc_planning_options, name)

/* Made from the table of schemes by sc_planning_group(). */
static char scheme_help[sizeof(struct sc_scheme_list) + 32];

static const struct sc_option table[] = {
    {"scheme", "NAME", scheme_help, .read = read_scheme},
    {"partition", "KIND",
     "block, fragment, function or region (default: region for auto, else fragment)",
     read_partition, FIELD(partition)},
    {"train", "'ARGS'",
     "profile one run with these guest arguments; 'ARGS < FILE' feeds its stdin; repeatable",
     .read = read_train, .is_repeatable = true, .list_files = list_training_inputs},
    {"plan", "FILE", "use a saved plan in place of training", sc_option_text, FIELD(plan_path),
     .list_files = sc_option_input_file},
    {"sub-buffers", "SHARES", "fix the sub-buffer shares, such as 20,40,40 (default: searched)",
     .read = read_shares},
    {"ratios", "RATIOS", "fix the assignment ratios, such as 1,2,unlimited (default: searched)",
     .read = read_ratios},
    {"window", "N", "misses that the miss window holds (default 50)", sc_option_count,
     FIELD(window), .least = 1, .most = MOST_WINDOW},
    {"threshold", "N", "promote a partition with more misses than this in the window (default 20)",
     sc_option_count, FIELD(threshold), .most = MOST_WINDOW},
    {"pin", "SYMBOL", "load this function at start-up and never evict it; repeatable",
     sc_option_texts, FIELD(pins), .is_repeatable = true},
    {"pin-tree", "SYMBOL", "pin this function and all that it can call; repeatable",
     sc_option_texts, FIELD(pin_trees), .is_repeatable = true},
    {"l2", "SIZE", "the second code memory of the hcc schemes (default 16K)", sc_option_size,
     FIELD(l2_bytes), .least = SC_OPTION_LEAST_CACHE_BYTES, .most = SC_OPTION_MOST_CACHE_BYTES},
    {"l2-max", "SIZE", "let the second memory grow to this size", sc_option_size,
     FIELD(l2_max_bytes), .least = SC_OPTION_LEAST_CACHE_BYTES, .most = SC_OPTION_MOST_CACHE_BYTES},
    {"l2-cycles", "N", "cycles for each instruction fetched from it (default 4)", sc_option_count,
     FIELD(l2_cycles), .least = 1, .most = MOST_L2_CYCLES},
    {0},
};

struct sc_option_group sc_planning_group(struct sc_planning_options *options)
{
    snprintf(scheme_help, sizeof scheme_help, "%s (default " SC_DEFAULT_SCHEME ")",
             sc_scheme_list(NULL).text);
    *options = (struct sc_planning_options){
        .scheme = sc_scheme_named(SC_DEFAULT_SCHEME),
        .window = 50,
        .threshold = 20,
        .l2_bytes = 16 << 10,
        .l2_cycles = 4,
    };
    return (struct sc_option_group){"Planning", table, options, &options->given};
}

int sc_planning_options_check_scheme(const struct sc_planning_options *options,
                                     const struct sc_scheme_name *scheme,
                                     struct sc_failure *failure)
{
    if (scheme->row->profile == SC_PROFILE_NEEDED && !options->training.count &&
        !options->plan_path)
        return sc_fail(failure,
                       "the scheme %s needs a profile: add --train 'ARGS' (or --train '' for a "
                       "guest with no arguments) or --plan FILE",
                       scheme->text);
    return 0;
}

int sc_planning_options_check(const struct sc_planning_options *options, struct sc_failure *failure)
{
    if (options->plan_path && options->training.count)
        return sc_fail(failure, "--plan takes the place of --train; give only one of them");
    if (options->share_count && options->ratio_count &&
        options->share_count != options->ratio_count)
        return sc_fail(failure,
                       "--sub-buffers has %zu values and --ratios has %zu; give one ratio for each "
                       "share, as in --sub-buffers 20,40,40 --ratios 1,2,4",
                       options->share_count, options->ratio_count);
    if (options->l2_max_bytes && options->l2_max_bytes < options->l2_bytes)
        return sc_fail(failure, "--l2-max is below --l2; give at least %s",
                       sc_format_size((double)options->l2_bytes).text);
    return sc_planning_options_check_scheme(options, &options->scheme, failure);
}

struct sc_planning_needs sc_planning_needs(const struct sc_planning_options *options,
                                           const struct sc_scheme_name *schemes, size_t count)
{
    struct sc_planning_needs needs = {0};
    for (size_t i = 0; i < count; i++) {
        const struct sc_scheme *row = schemes[i].row;
        bool has_stages = row->adaptation == SC_ADAPT_STAGES;
        bool is_trained = options->training.count || options->plan_path;
        needs.second_level |= row->policy == SC_POLICY_HCC;
        needs.miss_window |= row->adaptation == SC_ADAPT_PROMOTE;
        needs.ratios |= row->profile == SC_PROFILE_NEEDED;
        needs.shares |= row->profile == SC_PROFILE_NEEDED || (has_stages && is_trained);
        needs.link |= has_stages ||
                      (row->profile != SC_PROFILE_UNUSED && is_trained && !schemes[i].number_count);
    }
    return needs;
}

struct sc_planning_needs sc_planning_own_needs(const struct sc_planning_options *options)
{
    return sc_planning_needs(options, &options->scheme, options->plan_path ? 0 : 1);
}

void sc_planning_options_warn_beyond(const struct sc_planning_options *options,
                                     struct sc_planning_needs needs, struct sc_arguments *arguments)
{
    const char *saved = options->plan_path ? "with --plan, whose plans are made already" : NULL;
    if (!needs.second_level)
        sc_warn_unused(arguments, "l2,l2-max,l2-cycles",
                       saved ? saved : "without an hcc scheme: no other has a second level");
    if (!needs.miss_window)
        sc_warn_unused(arguments, "window,threshold",
                       saved ? saved : "without the scheme adaptive");
    /* Beside a plan file, these two are an error. */
    if (!needs.ratios && !saved)
        sc_warn_unused(arguments, "ratios", "without the scheme frequency, density or adaptive");
    if (!needs.shares && !saved)
        sc_warn_unused(arguments, "sub-buffers",
                       "without --train and the scheme frequency, density, adaptive or auto");
}

void sc_planning_options_warn_unused(const struct sc_planning_options *options,
                                     struct sc_arguments *arguments)
{
    sc_planning_options_warn_beyond(options, sc_planning_own_needs(options), arguments);
}

void sc_planning_options_warn_all(struct sc_arguments *arguments, const char *reason)
{
    sc_warn_unused_table(arguments, table, reason);
}

const char *sc_planning_options_partition(const struct sc_planning_options *options,
                                          const struct sc_scheme_name *scheme)
{
    if (options->partition)
        return options->partition;
    return scheme->row->prefers_regions ? "region" : "fragment";
}

void sc_planning_options_free(struct sc_planning_options *options)
{
    for (size_t i = 0; i < options->training.count; i++) {
        sc_words_free(&options->training.items[i].arguments);
        free(options->training.items[i].stdin_path);
    }
    free(options->training.items);
    sc_words_free(&options->pins);
    sc_words_free(&options->pin_trees);
    sc_words_free(&options->given);
    *options = (struct sc_planning_options){0};
}
