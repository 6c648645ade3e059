#include "shared/report/csv.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "shared/cli/format.h"

enum {
    NANOSECOND_DIGITS = 9
};

void sc_csv_text(const char *text, FILE *out)
{
    char *shown = sc_printable(text ? text : "");
    char first = shown[strspn(shown, " ")];
    bool quoted = strpbrk(shown, ",;\"");
    if (quoted)
        fputc('"', out);
    if (first && strchr("=+-@", first))
        fputc('\'', out);
    for (const char *at = shown; *at; at++) {
        if (*at == '"')
            fputc('"', out);
        fputc(*at, out);
    }
    if (quoted)
        fputc('"', out);
    free(shown);
}

void sc_csv_value(sc_sum value, enum sc_unit unit, FILE *out)
{
    char text[48];
    char *end = text + sizeof text, *start = end;
    bool negative = value >> 127;
    if (negative)
        value = -value;
    for (int i = 0; unit == SC_UNIT_NS && i < NANOSECOND_DIGITS; i++) {
        if (value % 10 || start < end)
            *--start = (char)('0' + value % 10);
        value /= 10;
    }
    if (start < end)
        *--start = '.';
    do {
        *--start = (char)('0' + value % 10);
        value /= 10;
    } while (value);
    if (negative)
        *--start = '-';
    fwrite(start, 1, (size_t)(end - start), out);
}
