#include "shared/machine/devices/samples.h"

#include <ctype.h>
#include <errno.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "shared/base/alloc.h"

enum {
    MAX_FILE_BYTES = 256 << 20
};

enum line_kind {
    LINE_BLANK,
    LINE_SAMPLE,
    LINE_WORDS,
    LINE_FRACTION,
    LINE_TOO_LARGE,
    LINE_COLUMNS,
    LINE_ERROR
};

/* Turns UTF-8 or UTF-16 into a string with `?` for all that is not ASCII. The caller frees it. */
static char *to_ascii(const uint8_t *bytes, size_t size)
{
    size_t start = size >= 3 && memcmp(bytes, "\xef\xbb\xbf", 3) == 0 ? 3 : 0, step = 1, low = 0;
    if (size >= 2 && (memcmp(bytes, "\xff\xfe", 2) == 0 || memcmp(bytes, "\xfe\xff", 2) == 0)) {
        start = step = 2;
        low = bytes[0] == 0xfe;
    } else if (size >= 2 && !bytes[0] != !bytes[1]) {
        step = 2;
        low = bytes[0] == 0;
    }
    char *text = sc_alloc(size + 1, 1), *next = text;
    for (size_t i = start; i + step <= size; i += step) {
        int code = bytes[i + low] | (step == 2 ? bytes[i + 1 - low] << 8 : 0);
        *next++ = (char)(code < 0x7f && (code >= ' ' || isspace(code)) ? code : '?');
    }
    return text;
}

/* Cuts the next line off `*rest`. Lines end in LF, CRLF or CR. */
static char *next_line(char **rest)
{
    char *line = *rest, *end = line + strcspn(line, "\r\n");
    *rest = end + (end[0] == '\r' && end[1] == '\n' ? 2 : end[0] != '\0');
    *end = '\0';
    return line;
}

/* Drops spaces, quotes and the separators of empty cells from both ends. */
static char *trim(char *line)
{
    static const char padding[] = " \t\v\f\"',;";
    line += strspn(line, padding);
    for (size_t length = strlen(line); length && strchr(padding, line[length - 1]);)
        line[--length] = '\0';
    return line;
}

/* Such as #N/A or #DIV/0!, in any language. It looks like a comment, but stands for a sample. */
static bool is_spreadsheet_error(const char *cell)
{
    size_t length = strlen(cell);
    return cell[0] == '#' && length > 2 &&
           strspn(cell, "#/0!?ABCDEFGHIJKLMNOPQRSTUVWXYZ") == length &&
           (strpbrk(cell, "/!?") || strcmp(cell, "#NV") == 0);
}

/* What loggers write for a reading that failed, and nobody names a column. */
static bool is_failed_reading(const char *cell)
{
    static const char *const words[] = {"nan", "inf", "infinity", "n/a", "na", "null", "none"};
    cell += cell[0] == '-' || cell[0] == '+';
    for (size_t i = 0; i < SC_COUNT(words); i++)
        if (strcasecmp(cell, words[i]) == 0)
            return true;
    return false;
}

static bool could_name_a_column(const char *cell)
{
    return !isdigit((unsigned char)cell[0]) && !is_failed_reading(cell);
}

static enum line_kind parse_cell(const char *cell, uint32_t *sample)
{
    if (is_spreadsheet_error(cell))
        return LINE_ERROR;
    if (cell[0] == '\0' || cell[0] == '#')
        return LINE_BLANK;
    const char *digits = cell + (cell[0] == '-' || cell[0] == '+');
    if (!isdigit((unsigned char)digits[digits[0] == '.']))
        return LINE_WORDS;
    /* A double holds every 32-bit value exactly, and strtod knows 0x1f, 12.0 and 1.2E+3. */
    char *end;
    double value = strtod(cell, &end);
    end += strspn(end, " \t\"'");
    if (*end && *end != '#')
        return strchr(",;-+0123456789", *end) ? LINE_COLUMNS : LINE_WORDS;
    if (value < INT32_MIN || value > UINT32_MAX)
        return LINE_TOO_LARGE;
    *sample = (uint32_t)(int64_t)value;
    return (double)(int64_t)value == value ? LINE_SAMPLE : LINE_FRACTION;
}

static int parse_lines(struct sc_samples *samples, const char *name, char *text,
                       struct sc_failure *failure)
{
    static const char *const problems[] = {
        [LINE_WORDS] = "is not a number; give one a line, such as 512, -3 or 0x1f",
        [LINE_FRACTION] =
            "is not a whole number; scale the samples to what the sensor's register would hold",
        [LINE_TOO_LARGE] = "does not fit in 32 bits",
        [LINE_COLUMNS] = "is more than one number; give one column of whole numbers, such as 512",
        [LINE_ERROR] = "is a spreadsheet's error; mend that cell, or delete its line",
    };
    size_t capacity = 0, empty_line = 0;
    bool may_be_header = true;
    for (size_t number = 1; *text; number++) {
        char *line = next_line(&text);
        bool has_cell = strpbrk(line, "\"',;");
        const char *cell = trim(line);
        if (has_cell && !*cell && !empty_line)
            empty_line = number;
        uint32_t sample = 0;
        enum line_kind kind = parse_cell(cell, &sample);
        if (kind == LINE_BLANK)
            continue;
        if (kind == LINE_SAMPLE) {
            samples->values =
                sc_grow(samples->values, &capacity, samples->count + 1, sizeof sample);
            samples->values[samples->count++] = sample;
            samples->empty_cell_line = empty_line;
        } else if (kind != LINE_WORDS || !may_be_header || !could_name_a_column(cell)) {
            return sc_fail(failure, "%s, line %zu: \"%.40s\" %s", name, number, cell,
                           problems[kind]);
        } else {
            empty_line = 0; /* above the header */
        }
        may_be_header = false;
    }
    return samples->count ? 0 : sc_fail(failure, "%s has no samples; give one number a line", name);
}

int sc_samples_parse(struct sc_samples *samples, const char *name, const void *bytes, size_t size,
                     struct sc_failure *failure)
{
    *samples = (struct sc_samples){0};
    if (size >= 4 && memcmp(bytes, "PK\3\4", 4) == 0)
        return sc_fail(
            failure, "%s is a spreadsheet or an archive; save the column of samples as CSV", name);
    char *text = to_ascii(bytes, size);
    int result = parse_lines(samples, name, text, failure);
    free(text);
    if (result < 0)
        sc_samples_free(samples);
    return result;
}

int sc_samples_load(struct sc_samples *samples, const char *path, struct sc_failure *failure)
{
    *samples = (struct sc_samples){0};
    FILE *file = fopen(path, "rbe");
    if (!file)
        return sc_fail(failure, "cannot open the sensor file %s: %s", path, strerror(errno));
    char *bytes = NULL;
    size_t size = 0, capacity = 0;
    do {
        bytes = sc_grow(bytes, &capacity, size + BUFSIZ, 1);
        size += fread(bytes + size, 1, BUFSIZ, file);
    } while (!feof(file) && !ferror(file) && size <= MAX_FILE_BYTES);
    int result;
    if (ferror(file))
        result = sc_fail(failure, "cannot read the sensor file %s: %s", path, strerror(errno));
    else if (size > MAX_FILE_BYTES)
        result = sc_fail(failure, "%s is larger than the limit of 256 MB for a sensor file", path);
    else
        result = sc_samples_parse(samples, path, bytes, size, failure);
    free(bytes);
    fclose(file);
    return result;
}

void sc_samples_free(struct sc_samples *samples)
{
    free(samples->values);
    *samples = (struct sc_samples){0};
}
