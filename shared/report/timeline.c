#include "shared/report/timeline.h"

#include <stdbool.h>

#include "shared/report/csv.h"

enum {
    MOST_DENSE_INTERVALS = 1000000
};

static const enum sc_counter lasting_counter[] = {SC_COUNTER_time_ns, SC_COUNTER_sleep_ns,
                                                  SC_COUNTER_outage_wait_ns};

/* Counts a device from `ns` onward, or with a `sign` of -1 takes that back. */
static void book_edge(struct sc_timeline *timeline, enum sc_lasting kind, uint64_t ns, int sign)
{
    struct sc_timeline_row *row =
        sc_timeline_rows_at(&timeline->rows, sc_interval_of(ns, timeline->interval_ns));
    uint64_t rest_ns = timeline->interval_ns - (ns - row->index * timeline->interval_ns);
    row->sums.values[lasting_counter[kind]] += (sc_sum)sign * rest_ns;
    row->joined[kind] += sign;
}

static void book_stretch(struct sc_timeline *timeline, enum sc_lasting kind, uint64_t start_ns,
                         uint64_t length_ns)
{
    if (!length_ns)
        return;
    book_edge(timeline, kind, start_ns, 1);
    book_edge(timeline, kind, start_ns + length_ns, -1);
}

static void book_rows(struct sc_timeline *timeline, const struct sc_counters *now,
                      const struct sc_counters *booked)
{
    struct sc_timeline_row *row =
        sc_timeline_rows_at(&timeline->rows, sc_interval_of(now->time_ns, timeline->interval_ns));
    for (size_t i = 0; i < SC_COUNTER_COUNT; i++) {
        if (sc_counter_is_maximum(i))
            row->sums.values[i] = sc_counter_combine(i, row->sums.values[i], now->values[i]);
        else if (i != SC_COUNTER_time_ns && i != SC_COUNTER_sleep_ns &&
                 i != SC_COUNTER_outage_wait_ns)
            row->sums.values[i] += (sc_sum)now->values[i] - booked->values[i];
    }
    book_stretch(timeline, SC_LASTING_RUN, booked->time_ns, now->time_ns - booked->time_ns);
    uint64_t sleep_ns = now->sleep_ns - booked->sleep_ns;
    book_stretch(timeline, SC_LASTING_SLEEP, booked->time_ns, sleep_ns);
    book_stretch(timeline, SC_LASTING_OUTAGE, booked->time_ns + sleep_ns,
                 now->outage_wait_ns - booked->outage_wait_ns);
}

void sc_timeline_sample(struct sc_timeline *timeline, const struct sc_counters *now,
                        struct sc_counters *booked)
{
    timeline->end_ns = SC_MAX(timeline->end_ns, now->time_ns);
    sc_overview_add(&timeline->overview, now, booked);
    if (timeline->interval_ns)
        book_rows(timeline, now, booked);
    *booked = *now;
}

void sc_timeline_merge(struct sc_timeline *timeline, const struct sc_timeline *other)
{
    timeline->end_ns = SC_MAX(timeline->end_ns, other->end_ns);
    sc_overview_merge(&timeline->overview, &other->overview);
    timeline->interval_ns = SC_MAX(timeline->interval_ns, other->interval_ns);
    sc_timeline_rows_merge(&timeline->rows, &other->rows);
}

/* Writes one line for `count` intervals. */
static void write_line(const struct sc_timeline *timeline, uint64_t index, uint64_t count,
                       struct sc_totals sums, const int64_t *filling, FILE *out)
{
    sc_sum length_ns = (sc_sum)count * timeline->interval_ns;
    for (size_t kind = 0; kind < SC_LASTING_COUNT; kind++)
        sums.values[lasting_counter[kind]] += (sc_sum)filling[kind] * length_ns;
    sc_sum start_ns = (sc_sum)index * timeline->interval_ns;
    sc_csv_value(start_ns, SC_UNIT_NS, out);
    fputc(',', out);
    sc_csv_value(start_ns + length_ns, SC_UNIT_NS, out);
    for (size_t i = 0; i < SC_COUNTER_COUNT; i++) {
        fputc(',', out);
        sc_csv_value(sums.values[i], sc_counter_info[i].unit, out);
    }
    fputc('\n', out);
}

struct csv_writer {
    const struct sc_timeline *timeline;
    FILE *out;
    uint64_t next; /* the first interval that has no line yet */
    int64_t filling[SC_LASTING_COUNT];
};

/* Writes the quiet intervals before the row, and then its own. */
static void write_row(void *context, const struct sc_timeline_row *row)
{
    struct csv_writer *writer = context;
    const struct sc_timeline *timeline = writer->timeline;
    bool dense = timeline->end_ns / timeline->interval_ns <= MOST_DENSE_INTERVALS;
    uint64_t step = dense ? 1 : row->index - writer->next;
    for (; writer->next < row->index; writer->next += step)
        write_line(timeline, writer->next, step, (struct sc_totals){0}, writer->filling,
                   writer->out);
    write_line(timeline, writer->next++, 1, row->sums, writer->filling, writer->out);
    for (size_t kind = 0; kind < SC_LASTING_COUNT; kind++)
        writer->filling[kind] += row->joined[kind];
}

void sc_timeline_write_csv(const struct sc_timeline *timeline, FILE *out)
{
    fputs("start_s,end_s", out);
    for (size_t i = 0; i < SC_COUNTER_COUNT; i++)
        fprintf(out, ",%s", sc_counter_info[i].name);
    fputc('\n', out);

    sc_timeline_rows_visit(&timeline->rows, write_row,
                           &(struct csv_writer){.timeline = timeline, .out = out});
}

void sc_timeline_free(struct sc_timeline *timeline)
{
    sc_timeline_rows_free(&timeline->rows);
    *timeline = (struct sc_timeline){0};
}
