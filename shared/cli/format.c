#include "shared/cli/format.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "shared/base/alloc.h"

struct sc_formatted sc_format(const char *format, ...)
{
    struct sc_formatted result;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(result.text, sizeof result.text, format, arguments);
    va_end(arguments);
    return result;
}

static struct sc_formatted three_digits(double value)
{
    return sc_format(value < 999.5 ? "%.3g" : "%.0f", value);
}

struct sc_formatted sc_format_size(double bytes)
{
    static const char *const units[] = {"B", "KB", "MB", "GB", "TB"};
    size_t unit = 0;
    for (; bytes >= 1024 && unit + 1 < SC_COUNT(units); unit++)
        bytes /= 1024;
    return sc_format("%s %s", three_digits(bytes).text, units[unit]);
}

struct sc_formatted sc_format_time(double seconds)
{
    if (seconds < 600)
        return sc_format_metric(seconds, "s");
    if (seconds < 3600)
        return sc_format("%s min", three_digits(seconds / 60).text);
    if (seconds < 3 * 86400)
        return sc_format("%s h", three_digits(seconds / 3600).text);
    return sc_format("%s days", three_digits(seconds / 86400).text);
}

struct sc_formatted sc_format_count(double count)
{
    struct sc_formatted digits = sc_format("%.0f", count), result = {{0}};
    size_t length = strnlen(digits.text, 45), end = 0;
    for (size_t i = 0; i < length; i++) {
        if (i && (length - i) % 3 == 0 && digits.text[i - 1] != '-')
            result.text[end++] = ',';
        result.text[end++] = digits.text[i];
    }
    return result;
}

struct sc_formatted sc_format_metric(double value, const char *unit)
{
    static const char *const prefixes[] = {"n", "u", "m", "", "k", "M", "G", "T"};
    size_t prefix = 3;
    for (; value > 0 && value < 0.9995 && prefix > 0; prefix--)
        value *= 1000;
    for (; value >= 999.5 && prefix + 1 < SC_COUNT(prefixes); prefix++)
        value /= 1000;
    return sc_format("%s %s%s", three_digits(value).text, prefixes[prefix], unit);
}

/* Returns the length of the character at `text`, or 0 if it is not well formed. */
static size_t decode_utf8(const unsigned char *text, uint32_t *code)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    *code = text[0];
    if (*code < 0x80)
        return 1;
    if (*code < 0xc0 || *code > 0xf4)
        return 0;
    size_t length = 2U + (*code >= 0xe0) + (*code >= 0xf0);
    *code &= 0x7fU >> length;
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xc0) != 0x80)
            return 0;
        *code = *code << 6 | (text[i] & 0x3fU);
    }
    bool surrogate = *code >= 0xd800 && *code <= 0xdfff;
    return *code < least[length] || *code > 0x10ffff || surrogate ? 0 : length;
}

static bool is_control(uint32_t code)
{
    bool reorders_text = (code >= 0x202a && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
    return code < 0x20 || (code >= 0x7f && code < 0xa0) || reorders_text;
}

static char *clean_copy(const char *text, bool keep_controls)
{
    static const char replacement[] = "\xef\xbf\xbd";
    char *copy = sc_alloc(strlen(text) + 1, strlen(replacement));
    for (char *end = copy; *text;) {
        uint32_t code;
        size_t length = decode_utf8((const unsigned char *)text, &code);
        if (length && (keep_controls || !is_control(code)))
            end = mempcpy(end, text, length);
        else
            end = stpcpy(end, replacement);
        text += length ? length : 1;
    }
    return copy;
}

char *sc_printable(const char *text)
{
    return clean_copy(text, false);
}

char *sc_valid_utf8(const char *text)
{
    return clean_copy(text, true);
}

size_t sc_text_width(const char *text)
{
    size_t width = 0;
    for (; *text; text++)
        width += (*text & 0xc0) != 0x80;
    return width;
}
