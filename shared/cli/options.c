#include "shared/cli/options.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "shared/cli/command_files.h"

struct match {
    const struct sc_option_group *group;
    const struct sc_option *option;
};

/* `word` is `--name` or `-x`, with any value cut off. */
static bool is_named(const struct sc_option *option, const char *word)
{
    if (word[1] == '-')
        return strcmp(word + 2, option->name) == 0;
    return word[1] == option->letter && !word[2];
}

static struct match find_option(const struct sc_command *command, const char *word)
{
    for (size_t i = 0; i < command->group_count; i++)
        for (const struct sc_option *option = command->groups[i].options; option->name; option++)
            if (is_named(option, word))
                return (struct match){&command->groups[i], option};
    return (struct match){0};
}

static int refuse_unknown(const struct sc_command *command, const char *word,
                          struct sc_failure *failure)
{
    struct sc_words names = {0};
    sc_words_add(&names, "help");
    sc_words_add(&names, "version");
    for (size_t i = 0; i < command->group_count; i++)
        for (const struct sc_option *option = command->groups[i].options; option->name; option++)
            if (option->help)
                sc_words_add(&names, option->name);
    const char *nearest =
        sc_nearest_name(word + strspn(word, "-"), (const char *const *)names.items);
    if (nearest)
        sc_failure_set(failure, "unknown option %s; did you mean --%s?", word, nearest);
    else
        sc_failure_set(failure, "unknown option %s", word);
    sc_words_free(&names);
    return -1;
}

static void remember(struct sc_words *given, const char *name, const char *value)
{
    size_t size = strlen(name) + (value ? strlen(value) : 0) + sizeof "--=";
    char *word = sc_alloc(size, 1);
    snprintf(word, size, "--%s%s%s", name, value ? "=" : "", value ? value : "");
    sc_words_add(given, word);
    free(word);
}

/* Reads the option in `words[0]`, and returns how many words it took. */
static int read_option(const struct sc_command *command, char *const *words, int word_count,
                       struct sc_arguments *arguments, struct sc_failure *failure)
{
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(words[0], "="), words[0]);
    struct match match = find_option(command, name);
    const struct sc_option *option = match.option;
    if (!option)
        return refuse_unknown(command, name, failure);

    const char *equals = strchr(words[0], '=');
    const char *value = equals ? equals + 1 : NULL;
    bool takes_next = option->value_name && !value;
    if (value && !option->value_name)
        return sc_fail(failure, "%s takes no value", name);
    if (takes_next && (word_count < 2 || strcmp(words[1], "--") == 0))
        return sc_fail(failure, "%s needs a value: %s %s", name, name, option->value_name);
    if (takes_next)
        value = words[1];

    if (option->read(option, value, (char *)match.group->target + option->offset, failure) < 0)
        return sc_fail(failure, "%s: %s", name, failure->message);
    SC_PUSH(arguments->options, (struct sc_given_option){option, value, false});
    if (match.group->given)
        remember(match.group->given, option->name, value);
    return 1 + takes_next;
}

int sc_options_parse(const struct sc_command *command, int argc, char *const *argv,
                     struct sc_arguments *arguments, struct sc_failure *failure)
{
    *arguments = (struct sc_arguments){.command_name = command->name};
    int next = 1;
    while (next < argc && strcmp(argv[next], "--") != 0) {
        const char *word = argv[next];
        if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0)
            return SC_OPTIONS_HELP;
        if (strcmp(word, "--version") == 0)
            return SC_OPTIONS_VERSION;
        int taken = 1;
        if (word[0] == '-' && word[1])
            taken = read_option(command, argv + next, argc - next, arguments, failure);
        else
            sc_words_add(&arguments->operands, word);
        if (taken < 0)
            return -1;
        next += taken;
    }
    while (++next < argc)
        sc_words_add(&arguments->guest, argv[next]);
    return 0;
}

void sc_options_parse_or_exit(const struct sc_command *command, int argc, char *const *argv,
                              struct sc_arguments *arguments)
{
    struct sc_failure failure;
    int status = sc_options_parse(command, argc, argv, arguments, &failure);
    if (status == 0 && sc_command_files_check(command, arguments, &failure) == 0)
        return;
    sc_arguments_free(arguments);
    if (status == 0) {
        fprintf(stderr, "%.*s: %s\n", (int)strcspn(command->name, " "), command->name,
                failure.message);
        exit(SC_EXIT_FAILURE);
    }
    if (status < 0)
        sc_usage_error(command, "%s", failure.message);
    if (status == SC_OPTIONS_HELP)
        sc_options_print_help(command, stdout);
    else
        printf("%.*s %s\n", (int)strcspn(command->name, " "), command->name, SC_VERSION);
    exit(fflush(stdout) == 0 ? 0 : SC_EXIT_FAILURE);
}

void sc_arguments_free(struct sc_arguments *arguments)
{
    sc_words_free(&arguments->operands);
    sc_words_free(&arguments->guest);
    free(arguments->options.items);
    *arguments = (struct sc_arguments){0};
}

void sc_usage_error(const struct sc_command *command, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "%s: ", command->name);
    vfprintf(stderr, format, arguments);
    fprintf(stderr, "\nTry '%s --help'.\n", command->name);
    va_end(arguments);
    exit(SC_EXIT_USAGE);
}
