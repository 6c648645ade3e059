/* Command lines, parsed from tables. A table describes the fields of one struct, and a program
 * is a list of such groups:
 *
 *   static const struct sc_option table[] = {
 *       {"devices", "N", "devices to run (default 1)", sc_option_count,
 *        offsetof(struct settings, devices), .least = 1, .most = 50000},
 *       {0},
 *   };
 *   struct sc_option_group groups[] = {{"Fleet", table, &settings, NULL},
 * sc_planning_group(&plan)};
 */
#ifndef SC_CLI_OPTIONS_H
#define SC_CLI_OPTIONS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include "shared/base/alloc.h"
#include "shared/base/failure.h"
#include "shared/cli/values.h"
#include "shared/cli/words.h"

struct sc_option;
struct sc_command_files;

/* Stores `text` in `field`. The caller puts the option's name before a failure's message. */
typedef int sc_option_reader(const struct sc_option *option, const char *text, void *field,
                             struct sc_failure *failure);

/* Adds the files that the parsed `field` names: see command_files.h. */
typedef void sc_option_file_lister(const struct sc_option *option, const void *field,
                                   struct sc_command_files *files);

struct sc_option {
    const char *name;       /* without dashes; NULL ends the table */
    const char *value_name; /* NULL for a flag */
    const char *help;       /* NULL hides the option */
    sc_option_reader *read;
    size_t offset;
    uint64_t least, most; /* for sizes, counts, times and so on; a `most` of 0 is no limit */
    char letter;          /* a short form such as -o, or 0 */
    bool is_repeatable;   /* else the last value holds */
    /* An option whose `value_name` has FILE, DIR or .elf must have one, or no command starts. */
    sc_option_file_lister *list_files;
};

struct sc_option_group {
    const char *title;
    const struct sc_option *options;
    void *target;
    struct sc_words *given; /* if not NULL, collects `--name=value` for each use */
};

/* An output that keeps all that an input held, and so may replace it. */
struct sc_in_place_update {
    const char *output; /* an option's name; NULL if there is none */
    const char *input;  /* an option's name, or NULL for the operands */
};

struct sc_command {
    const char *name;     /* "softcache-client", or "softcache-plan compare" */
    const char *usage;    /* what follows the name; one form a line */
    const char *summary;  /* a paragraph */
    const char *examples; /* whole commands, one a line */
    const struct sc_option_group *groups;
    size_t group_count;
    /* If not NULL, adds what no option names: the standard streams, and the devices' ids. */
    void (*list_files)(const void *context, struct sc_command_files *files);
    const void *context;
    struct sc_in_place_update in_place;
};

struct sc_given_option {
    const struct sc_option *option;
    const char *value; /* NULL for a flag */
    bool has_had_warning;
};

/* What is left of a command line. */
struct sc_arguments {
    struct sc_words operands; /* before `--` */
    struct sc_words guest;    /* after it */
    const char *command_name;
    SC_ARRAY(struct sc_given_option) options; /* in the order given */
};

enum {
    SC_OPTIONS_HELP = 1,
    SC_OPTIONS_VERSION = 2
};

/* Parses argv[1] onward. Returns 0, SC_OPTIONS_HELP, SC_OPTIONS_VERSION or -1. Fields of text
 * point into argv. Free `arguments` in every case. */
int sc_options_parse(const struct sc_command *command, int argc, char *const *argv,
                     struct sc_arguments *arguments, struct sc_failure *failure);
/* The same, but it answers --help and --version and exits 0, or explains an error and exits 2.
 * If an output would destroy another of the command's files, it says so and exits 125. */
void sc_options_parse_or_exit(const struct sc_command *command, int argc, char *const *argv,
                              struct sc_arguments *arguments);
/* Frees the lists. */
void sc_arguments_free(struct sc_arguments *arguments);
/* Prints the usage, the options of each group and the examples. */
void sc_options_print_help(const struct sc_command *command, FILE *out);
/* Prints the message and a pointer to --help, and exits 2. */
_Noreturn void sc_usage_error(const struct sc_command *command, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

enum {
    SC_OPTION_LEAST_CACHE_BYTES = 512,
    SC_OPTION_MOST_CACHE_BYTES = 1 << 20
};

/* Free `items` when done. */
typedef SC_ARRAY(uint32_t) sc_size_list;

/* Readers, each with the type of its field. */
sc_option_reader sc_option_flag;        /* bool */
sc_option_reader sc_option_text;        /* const char *, not empty */
sc_option_reader sc_option_texts;       /* struct sc_words: repeatable */
sc_option_reader sc_option_size;        /* uint64_t bytes */
sc_option_reader sc_option_count;       /* uint64_t */
sc_option_reader sc_option_time;        /* uint64_t nanoseconds */
sc_option_reader sc_option_hertz;       /* uint64_t */
sc_option_reader sc_option_percent;     /* uint64_t parts per million */
sc_option_reader sc_option_number;      /* double */
sc_option_reader sc_option_host_port;   /* struct sc_host_port */
sc_option_reader sc_option_cache_sizes; /* sc_size_list: `2K,4K`, each from 512 bytes to 1 MB */

/* Listers, for a field that sc_option_text reads. */
sc_option_file_lister sc_option_input_file;
sc_option_file_lister sc_option_output_file;
sc_option_file_lister sc_option_no_files; /* a folder whose files only the guest chooses */

#endif
