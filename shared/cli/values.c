#include "shared/cli/values.h"

#include <ctype.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "shared/base/alloc.h"

typedef unsigned __int128 wide;

struct unit {
    const char *spellings; /* each between bars */
    uint64_t factor;
};

struct quantity {
    const char *what, *examples;
    bool hexadecimal, whole, positive;
    struct unit units[8];
};

/* A number held as a fraction, so that `1.5K` and `0.1s` come out exact. */
struct fraction {
    wide numerator, denominator;
};

static const char *read_hexadecimal(const char *text, struct fraction *number)
{
    for (; isxdigit((unsigned char)*text); text++) {
        int digit = isdigit((unsigned char)*text) ? *text - '0' : (*text | 0x20) - 'a' + 10;
        if (number->numerator <= UINT64_MAX)
            number->numerator = number->numerator * 16 + (unsigned)digit;
    }
    return text;
}

static const char *read_exponent(const char *text, struct fraction *number)
{
    if ((*text | 0x20) != 'e' || !isdigit((unsigned char)text[1]))
        return text;
    char *end;
    unsigned long exponent = SC_MIN(strtoul(text + 1, &end, 10), 64UL);
    for (; exponent > 0; exponent--) {
        if (number->denominator > 1)
            number->denominator /= 10;
        else if (number->numerator <= UINT64_MAX)
            number->numerator *= 10;
    }
    return end;
}

/* Returns what follows the number, or NULL. Too large a number stays just above 64 bits. */
static const char *read_decimal(const char *text, struct fraction *number)
{
    const char *start = text;
    for (; isdigit((unsigned char)*text); text++)
        if (number->numerator <= UINT64_MAX)
            number->numerator = number->numerator * 10 + (unsigned)(*text - '0');
    if (*text == '.' && isdigit((unsigned char)text[1])) {
        for (text++; isdigit((unsigned char)*text); text++) {
            if (number->numerator <= UINT64_MAX && number->denominator <= UINT64_MAX) {
                number->numerator = number->numerator * 10 + (unsigned)(*text - '0');
                number->denominator *= 10;
            }
        }
    }
    return text == start ? NULL : read_exponent(text, number);
}

static uint64_t find_factor(const struct quantity *quantity, const char *suffix)
{
    char key[16];
    suffix += *suffix == ' ';
    if (strchr(suffix, '|') || snprintf(key, sizeof key, "|%s|", suffix) >= (int)sizeof key)
        return 0;
    for (size_t i = 0; i < SC_COUNT(quantity->units) && quantity->units[i].spellings; i++)
        if (strcasestr(quantity->units[i].spellings, key))
            return quantity->units[i].factor;
    return 0;
}

static int parse_quantity(const struct quantity *quantity, const char *text, uint64_t *value,
                          struct sc_failure *failure)
{
    struct fraction number = {0, 1};
    bool hexadecimal = quantity->hexadecimal && strncasecmp(text, "0x", 2) == 0 &&
                       isxdigit((unsigned char)text[2]);
    const char *suffix =
        hexadecimal ? read_hexadecimal(text + 2, &number) : read_decimal(text, &number);
    uint64_t factor = suffix ? find_factor(quantity, suffix) : 0;
    wide scaled = number.numerator * factor;
    wide result = scaled / number.denominator;
    if (!factor || (quantity->whole && scaled % number.denominator) ||
        (quantity->positive && !result))
        return sc_fail(failure, "'%.100s' is not %s; write for example %s", text, quantity->what,
                       quantity->examples);
    if (result > UINT64_MAX)
        return sc_fail(failure, "'%.100s' is too large; write for example %s", text,
                       quantity->examples);
    *value = (uint64_t)result;
    return 0;
}

int sc_parse_size(const char *text, uint64_t *bytes, struct sc_failure *failure)
{
    static const struct quantity size = {
        "a size",
        "4096, 4K or 1.5K",
        .hexadecimal = true,
        .units = {{"||b|", 1},
                  {"|k|kb|kib|", 1 << 10},
                  {"|m|mb|mib|", 1 << 20},
                  {"|g|gb|gib|", 1 << 30}},
    };
    return parse_quantity(&size, text, bytes, failure);
}

int sc_parse_rate(const char *text, uint64_t *bits_per_second, struct sc_failure *failure)
{
    static const struct quantity rate = {
        "a rate above zero",
        "9600bps, 106kbps or 1Mbps",
        .positive = true,
        .units = {{"||bps|bit/s|", 1},
                  {"|k|kbps|kbit/s|", 1000},
                  {"|m|mbps|mbit/s|", 1000000},
                  {"|g|gbps|gbit/s|", 1000000000}},
    };
    return parse_quantity(&rate, text, bits_per_second, failure);
}

int sc_parse_hertz(const char *text, uint64_t *hertz, struct sc_failure *failure)
{
    static const struct quantity frequency = {
        "a frequency above zero",
        "66MHz or 32768Hz",
        .positive = true,
        .units = {{"||hz|", 1}, {"|k|khz|", 1000}, {"|m|mhz|", 1000000}, {"|g|ghz|", 1000000000}},
    };
    return parse_quantity(&frequency, text, hertz, failure);
}

int sc_parse_time(const char *text, uint64_t *ns, struct sc_failure *failure)
{
    static const struct quantity time = {
        "a time",
        "20ms, 1.5s, 10min or 24h",
        .units = {{"|ns|", 1},
                  {"|us|", 1000},
                  {"|ms|", 1000000},
                  {"||s|sec|", SC_NS_PER_SECOND},
                  {"|m|min|", 60 * SC_NS_PER_SECOND},
                  {"|h|hour|hours|", 3600 * SC_NS_PER_SECOND},
                  {"|d|day|days|", 86400 * SC_NS_PER_SECOND}},
    };
    return parse_quantity(&time, text, ns, failure);
}

int sc_parse_percent(const char *text, uint64_t *ppm, struct sc_failure *failure)
{
    static const struct quantity percent = {
        "a percentage",
        "5 or 0.5%",
        .units = {{"||%|", SC_PPM_WHOLE / 100}},
    };
    if (parse_quantity(&percent, text, ppm, failure) < 0)
        return -1;
    if (*ppm > SC_PPM_WHOLE)
        return sc_fail(failure, "'%.100s' is above 100%%; write for example 5 or 0.5%%", text);
    return 0;
}

int sc_parse_count(const char *text, uint64_t *count, struct sc_failure *failure)
{
    static const struct quantity whole_number = {
        "a whole number",
        "20, 1000 or 5M",
        .hexadecimal = true,
        .whole = true,
        .units = {{"||", 1}, {"|k|", 1000}, {"|m|", 1000000}, {"|g|", 1000000000}},
    };
    return parse_quantity(&whole_number, text, count, failure);
}

int sc_parse_number(const char *text, double *number, struct sc_failure *failure)
{
    char *end;
    *number = strtod(text, &end);
    if (end == text || *end || !isfinite(*number) || signbit(*number))
        return sc_fail(failure, "'%.100s' is not a number from 0 up; write for example 2 or 0.75",
                       text);
    return 0;
}

static bool read_host_port(const char *text, struct sc_host_port *address)
{
    const char *colon = strrchr(text, ':');
    if (!colon || !colon[1] || colon[1 + strspn(colon + 1, "0123456789")])
        return false;
    unsigned long port = strtoul(colon + 1, NULL, 10);
    size_t length = (size_t)(colon - text);
    bool bracketed = length >= 2 && text[0] == '[' && text[length - 1] == ']';
    if (bracketed) {
        text++;
        length -= 2;
    }
    if (port > UINT16_MAX || !length || length >= sizeof address->host ||
        strcspn(text, bracketed ? "[] /" : "[] /:") < length)
        return false;
    snprintf(address->host, sizeof address->host, "%.*s", (int)length, text);
    address->port = (uint16_t)port;
    return true;
}

int sc_parse_host_port(const char *text, struct sc_host_port *address, struct sc_failure *failure)
{
    if (read_host_port(text, address))
        return 0;
    return sc_fail(failure,
                   "'%.100s' is not HOST:PORT with a port up to 65535; write for example "
                   "127.0.0.1:7410 or [::1]:7410",
                   text);
}

int sc_parse_name(const char *text, const char *const *names, struct sc_failure *failure)
{
    for (int i = 0; names[i]; i++)
        if (strcasecmp(text, names[i]) == 0)
            return i;
    const char *nearest = sc_nearest_name(text, names);
    if (nearest)
        sc_failure_set(failure, "'%.100s' is unknown (did you mean %s?); choose", text, nearest);
    else
        sc_failure_set(failure, "'%.100s' is unknown; choose", text);
    for (size_t i = 0; names[i]; i++)
        sc_failure_set(failure, "%s%s %s", failure->message,
                       i == 0         ? ""
                       : names[i + 1] ? ","
                                      : " or",
                       names[i]);
    return -1;
}

enum {
    LONGEST_NAME = 48
};

/* Insertions, deletions, changes and swaps of neighbours that turn one word into the other. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
    size_t cost[LONGEST_NAME + 1][LONGEST_NAME + 1] = {{0}};
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            if (!i || !j) {
                cost[i][j] = i + j;
                continue;
            }
            size_t change = cost[i - 1][j - 1] + (strncasecmp(a + i - 1, b + j - 1, 1) != 0);
            size_t gap = SC_MIN(cost[i - 1][j], cost[i][j - 1]) + 1;
            cost[i][j] = SC_MIN(change, gap);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = SC_MIN(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    }
    return cost[a_length][b_length];
}

const char *sc_nearest_name(const char *text, const char *const *names)
{
    size_t length = strnlen(text, LONGEST_NAME);
    size_t least = length < 5 ? 2 : 3;
    const char *nearest = NULL;
    for (; *names; names++) {
        size_t distance = edit_distance(text, length, *names, strnlen(*names, LONGEST_NAME));
        if (length >= 3 && strncasecmp(text, *names, length) == 0)
            distance = SC_MIN(distance, 1);
        if (distance < least) {
            least = distance;
            nearest = *names;
        }
    }
    return nearest;
}
