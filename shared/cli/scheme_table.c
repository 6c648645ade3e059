#include "shared/cli/scheme_table.h"

#include <stdio.h>
#include <string.h>

#include "shared/base/alloc.h"

#define MEMBERS(function, ...) {__VA_ARGS__},
const struct sc_scheme sc_schemes[] = {SC_SCHEME_ROWS(MEMBERS)};
const size_t sc_scheme_count = SC_COUNT(sc_schemes);

static void append(struct sc_scheme_list *list, const char *separator,
                   const struct sc_scheme *scheme)
{
    size_t used = strlen(list->text);
    char *end = list->text + used;
    size_t room = sizeof list->text - used;
    if (scheme->numbers == SC_NUMBERS_OPTIONAL_SHARES)
        snprintf(end, room, "%s%s[:%s]", separator, scheme->name, scheme->example_numbers);
    else
        snprintf(end, room, "%s%s%s", separator, scheme->name,
                 scheme->numbers == SC_NUMBERS_COUNT ? ":N" : "");
}

struct sc_scheme_list sc_scheme_list(bool (*filter)(const struct sc_scheme *scheme))
{
    const struct sc_scheme *listed[SC_COUNT(sc_schemes)];
    size_t count = 0;
    for (size_t i = 0; i < sc_scheme_count; i++) {
        if (!filter || filter(&sc_schemes[i]))
            listed[count++] = &sc_schemes[i];
    }
    struct sc_scheme_list list = {""};
    for (size_t i = 0; i < count; i++)
        append(&list, i == 0 ? "" : i + 1 < count ? ", " : " or ", listed[i]);
    return list;
}
