#include "shared/cli/unused_options.h"

#include <stdlib.h>
#include <string.h>

#include "shared/cli/format.h"

static void warn(struct sc_arguments *arguments, const char *name, const char *reason)
{
    bool is_due = false;
    for (size_t i = 0; i < arguments->options.count; i++) {
        struct sc_given_option *given = &arguments->options.items[i];
        if (strcmp(given->option->name, name) == 0 && !given->has_had_warning)
            is_due = given->has_had_warning = true;
    }
    if (is_due)
        fprintf(stderr, "%.*s: warning: --%s has no effect %s\n",
                (int)strcspn(arguments->command_name, " "), arguments->command_name, name, reason);
}

void sc_warn_unused(struct sc_arguments *arguments, const char *names, const char *reason)
{
    struct sc_words list = sc_words_split_list(names);
    for (size_t i = 0; i < list.count; i++)
        warn(arguments, list.items[i], reason);
    sc_words_free(&list);
}

void sc_warn_unused_table(struct sc_arguments *arguments, const struct sc_option *table,
                          const char *reason)
{
    for (const struct sc_option *option = table; option->name; option++)
        warn(arguments, option->name, reason);
}

static const char *last_value(const struct sc_arguments *arguments, const struct sc_option *option)
{
    size_t i = arguments->options.count - 1;
    while (arguments->options.items[i].option != option)
        i--;
    return arguments->options.items[i].value;
}

void sc_warn_replaced(struct sc_arguments *arguments)
{
    for (size_t i = 0; i < arguments->options.count; i++) {
        struct sc_given_option given = arguments->options.items[i];
        if (!given.value || given.option->is_repeatable ||
            strcmp(given.value, last_value(arguments, given.option)) == 0)
            continue;
        struct sc_failure reason;
        char *value = sc_printable(given.value);
        sc_failure_set(&reason, "as '%.100s': it is given again, and the last value holds", value);
        warn(arguments, given.option->name, reason.message);
        free(value);
    }
}
