#include "shared/cli/scheme_name.h"

#include <assert.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

int sc_parse_shares(const char *text, uint32_t shares[SC_MOST_SHARES], struct sc_failure *failure)
{
    struct sc_words parts = sc_words_split_list(text);
    size_t count = 0;
    uint32_t sum = 0;
    for (; count < SC_MIN(parts.count, SC_MOST_SHARES); count++) {
        const uint64_t one_percent = SC_PPM_WHOLE / 100;
        uint64_t ppm;
        if (sc_parse_percent(parts.items[count], &ppm, failure) < 0 || !ppm || ppm % one_percent)
            break;
        sum += shares[count] = (uint32_t)(ppm / one_percent);
    }
    bool all_read = count == parts.count;
    sc_words_free(&parts);
    if (!all_read || sum != 100)
        return sc_fail(failure,
                       "'%.100s' is not one to three whole percentages that add up to 100; write "
                       "for example 20,40,40",
                       text);
    return (int)count;
}

static int read_count(const char *numbers, struct sc_scheme_name *name, struct sc_failure *failure)
{
    const struct sc_scheme *row = name->row;
    uint64_t count;
    if (!numbers || sc_parse_count(numbers, &count, failure) < 0 || !count || count > SC_MOST_UNITS)
        return sc_fail(failure, "%s needs a number from 1 to %d; write for example %s:%s",
                       row->name, SC_MOST_UNITS, row->name, row->example_numbers);
    name->numbers[name->number_count++] = (uint32_t)count;
    snprintf(name->text, sizeof name->text, "%s:%u", row->name, name->numbers[0]);
    return 0;
}

static int read_shares(const char *numbers, struct sc_scheme_name *name, struct sc_failure *failure)
{
    const struct sc_scheme *row = name->row;
    if (sc_parse_shares(numbers, name->numbers, failure) != SC_MOST_SHARES)
        return sc_fail(failure, "%s takes three shares that add up to 100; write for example %s:%s",
                       row->name, row->name, row->example_numbers);
    name->number_count = SC_MOST_SHARES;
    snprintf(name->text, sizeof name->text, "%s:%u,%u,%u", row->name, name->numbers[0],
             name->numbers[1], name->numbers[2]);
    return 0;
}

static const struct sc_scheme *find_row(const char *text, struct sc_failure *failure)
{
    char before_colon[64];
    snprintf(before_colon, sizeof before_colon, "%.*s", (int)strcspn(text, ":"), text);
    const char **names = sc_alloc(sc_scheme_count + 1, sizeof *names);
    for (size_t i = 0; i < sc_scheme_count; i++)
        names[i] = sc_schemes[i].name;
    int index = sc_parse_name(before_colon, names, failure);
    free(names);
    return index < 0 ? NULL : &sc_schemes[index];
}

int sc_parse_scheme_name(const char *text, struct sc_scheme_name *name, struct sc_failure *failure)
{
    const struct sc_scheme *row = find_row(text, failure);
    if (!row)
        return -1;
    *name = (struct sc_scheme_name){.row = row};
    snprintf(name->text, sizeof name->text, "%s", row->name);

    const char *colon = strchr(text, ':');
    if (row->numbers == SC_NUMBERS_COUNT)
        return read_count(colon ? colon + 1 : NULL, name, failure);
    if (colon && row->numbers == SC_NUMBERS_OPTIONAL_SHARES)
        return read_shares(colon + 1, name, failure);
    if (colon)
        return sc_fail(failure, "%s takes no numbers; write %s", row->name, row->name);
    return 0;
}

struct sc_scheme_name sc_scheme_named(const char *text)
{
    struct sc_scheme_name name = {0};
    struct sc_failure never;
    sc_parse_scheme_name(text, &name, &never);
    assert(name.row);
    return name;
}

/* A comma before a digit belongs to the scheme's own numbers. */
static size_t first_name_length(const char *list)
{
    size_t length = strcspn(list, ",");
    while (list[length] && isdigit((unsigned char)list[length + 1]))
        length += 1 + strcspn(list + length + 1, ",");
    return length;
}

static void add_once(sc_scheme_name_list *names, const struct sc_scheme_name *name)
{
    for (size_t i = 0; i < names->count; i++)
        if (strcmp(names->items[i].text, name->text) == 0)
            return;
    SC_PUSH(*names, *name);
}

int sc_option_scheme_names(const struct sc_option *option, const char *text, void *field,
                           struct sc_failure *failure)
{
    (void)option;
    sc_scheme_name_list *names = field;
    names->count = 0;
    do {
        char one[128];
        struct sc_scheme_name name;
        text += strspn(text, " ");
        size_t length = first_name_length(text);
        snprintf(one, sizeof one, "%.*s", (int)length, text);
        if (sc_parse_scheme_name(one, &name, failure) < 0)
            return -1;
        add_once(names, &name);
        text += length;
    } while (*text++);
    return 0;
}
