/* Prints the table of schemes for the tests and benchmarks, as one JSON object to a line. */
#include <stdio.h>

#include "shared/cli/scheme_table.h"

static const char *truth(bool value)
{
    return value ? "true" : "false";
}

int main(void)
{
    for (const struct sc_scheme *row = sc_schemes; row < sc_schemes + sc_scheme_count; row++)
        printf("{\"name\": \"%s\", \"example_numbers\": \"%s\", \"needs_numbers\": %s, "
               "\"uses_profile\": %s, \"needs_profile\": %s, \"adapts\": %s, "
               "\"has_policy\": %s, \"has_second_level\": %s}\n",
               row->name, row->example_numbers ? row->example_numbers : "",
               truth(row->numbers == SC_NUMBERS_COUNT), truth(row->profile != SC_PROFILE_UNUSED),
               truth(row->profile == SC_PROFILE_NEEDED), truth(sc_scheme_adapts(row)),
               truth(row->policy != SC_POLICY_NONE), truth(row->policy == SC_POLICY_HCC));
    return 0;
}
