/* A row is a list of varints: the step from the last index, `joined`, then the distance to each
 * counter that is not zero with its value, and a distance of 0. */
#include "shared/report/timeline_file.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio_ext.h>
#include <stdlib.h>
#include <unistd.h>

#include "shared/base/failure.h"

bool sc_timeline_file_open(struct sc_timeline_file *file)
{
    const char *folder = getenv("TMPDIR");
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/softcache-XXXXXX", folder && *folder ? folder : "/tmp");
    int descriptor = mkostemp(path, O_APPEND | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    unlink(path);
    *file = (struct sc_timeline_file){.stream = fdopen(descriptor, "a+")};
    if (!file->stream)
        close(descriptor);
    return file->stream;
}

/* The sign goes in the lowest bit, since the end of a stretch is booked as less than zero. */
static void put_number(FILE *stream, sc_sum value)
{
    sc_sum folded = value >> 127 ? ~(value << 1) : value << 1;
    for (; folded >= 0x80; folded >>= 7)
        putc_unlocked((int)(folded & 0x7f) | 0x80, stream);
    putc_unlocked((int)folded, stream);
}

static sc_sum get_number(FILE *stream)
{
    sc_sum folded = 0;
    for (unsigned shift = 0; shift < 128; shift += 7) {
        int byte = getc_unlocked(stream);
        if (byte == EOF)
            break;
        folded |= (sc_sum)(byte & 0x7f) << shift;
        if (byte < 0x80)
            return folded & 1 ? ~(folded >> 1) : folded >> 1;
    }
    fputs("cannot read the timeline back from its temporary file\n", stderr);
    exit(SC_EXIT_FAILURE);
}

void sc_timeline_file_append(struct sc_timeline_file *file, const struct sc_timeline_row *row)
{
    if (file->written_count++ == file->row_count)
        fseek(file->stream, 0, SEEK_END);
    put_number(file->stream, row->index - file->written_index);
    file->written_index = row->index;
    for (size_t kind = 0; kind < SC_LASTING_COUNT; kind++)
        put_number(file->stream, (sc_sum)row->joined[kind]);
    for (size_t i = 0, passed = 0; i < SC_COUNTER_COUNT; i++) {
        if (!row->sums.values[i])
            continue;
        put_number(file->stream, i + 1 - passed);
        put_number(file->stream, row->sums.values[i]);
        passed = i + 1;
    }
    put_number(file->stream, 0);
}

bool sc_timeline_file_commit(struct sc_timeline_file *file)
{
    file->has_failed = fflush(file->stream) != 0 || ferror(file->stream);
    if (file->has_failed) {
        __fpurge(file->stream);
        return false;
    }
    file->row_count = file->written_count;
    file->last_index = file->written_index;
    return true;
}

void sc_timeline_file_close(struct sc_timeline_file *file)
{
    fclose(file->stream);
}

struct sc_timeline_cursor sc_timeline_file_read(const struct sc_timeline_file *file)
{
    struct sc_timeline_cursor cursor = {.stream = file->stream, .rows_left = file->row_count};
    fseek(file->stream, 0, SEEK_SET);
    sc_timeline_cursor_advance(&cursor);
    return cursor;
}

void sc_timeline_cursor_advance(struct sc_timeline_cursor *cursor)
{
    struct sc_timeline_row *row = &cursor->row;
    cursor->has_row = cursor->rows_left > 0;
    if (!cursor->has_row)
        return;
    cursor->rows_left--;
    *row = (struct sc_timeline_row){.index = row->index + (uint64_t)get_number(cursor->stream)};
    for (size_t kind = 0; kind < SC_LASTING_COUNT; kind++)
        row->joined[kind] = (int64_t)get_number(cursor->stream);
    for (size_t passed = 0, step; (step = (size_t)get_number(cursor->stream));) {
        passed += step;
        row->sums.values[(passed - 1) % SC_COUNTER_COUNT] = get_number(cursor->stream);
    }
}
