#include "shared/report/timeline.h"

#include <stdbool.h>
#include <stdlib.h>

#include "shared/report/csv.h"

enum {
    MOST_DENSE_INTERVALS = 1000000
};

/* Time and sleep pass evenly, so a stretch of either is booked at its two ends only. */
enum lasting {
    RUNNING,
    ASLEEP,
    LASTING_COUNT
};
static const enum sc_counter lasting_counter[] = {SC_COUNTER_time_ns, SC_COUNTER_sleep_ns};

struct sc_timeline_row {
    uint64_t index;
    struct sc_totals sums;
    int64_t joined[LASTING_COUNT]; /* change in the devices that fill each later interval */
};

static struct sc_timeline_row **find_slot(const struct sc_timeline *timeline, uint64_t index)
{
    size_t mask = timeline->slot_count - 1;
    size_t slot = (size_t)(index * UINT64_C(0x9e3779b97f4a7c15) >> 32) & mask;
    while (timeline->slots[slot] && timeline->slots[slot]->index != index)
        slot = (slot + 1) & mask;
    return &timeline->slots[slot];
}

static void grow(struct sc_timeline *timeline)
{
    struct sc_timeline_row **old = timeline->slots;
    size_t old_count = timeline->slot_count;
    timeline->slot_count = old_count ? 2 * old_count : 64;
    timeline->slots = sc_alloc(timeline->slot_count, sizeof(struct sc_timeline_row *));
    for (size_t i = 0; i < old_count; i++)
        if (old[i])
            *find_slot(timeline, old[i]->index) = old[i];
    free(old);
}

static struct sc_timeline_row *row_at(struct sc_timeline *timeline, uint64_t index)
{
    if (2 * timeline->row_count >= timeline->slot_count)
        grow(timeline);
    struct sc_timeline_row **slot = find_slot(timeline, index);
    if (!*slot) {
        *slot = sc_alloc(1, sizeof **slot);
        (*slot)->index = index;
        timeline->row_count++;
    }
    return *slot;
}

/* Counts a device from `ns` onward, or with a `sign` of -1 takes that back. */
static void book_edge(struct sc_timeline *timeline, enum lasting kind, uint64_t ns, int sign)
{
    struct sc_timeline_row *row = row_at(timeline, sc_interval_of(ns, timeline->interval_ns));
    uint64_t rest_ns = timeline->interval_ns - (ns - row->index * timeline->interval_ns);
    row->sums.values[lasting_counter[kind]] += (sc_sum)sign * rest_ns;
    row->joined[kind] += sign;
}

static void book_stretch(struct sc_timeline *timeline, enum lasting kind, uint64_t start_ns,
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
        row_at(timeline, sc_interval_of(now->time_ns, timeline->interval_ns));
    for (size_t i = 0; i < SC_COUNTER_COUNT; i++)
        if (i != SC_COUNTER_time_ns && i != SC_COUNTER_sleep_ns)
            row->sums.values[i] += (sc_sum)now->values[i] - booked->values[i];
    book_stretch(timeline, RUNNING, booked->time_ns, now->time_ns - booked->time_ns);
    book_stretch(timeline, ASLEEP, booked->time_ns, now->sleep_ns - booked->sleep_ns);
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
    for (size_t slot = 0; slot < other->slot_count; slot++) {
        const struct sc_timeline_row *from = other->slots[slot];
        if (!from)
            continue;
        timeline->interval_ns = other->interval_ns;
        struct sc_timeline_row *row = row_at(timeline, from->index);
        for (size_t i = 0; i < SC_COUNTER_COUNT; i++)
            row->sums.values[i] += from->sums.values[i];
        for (size_t kind = 0; kind < LASTING_COUNT; kind++)
            row->joined[kind] += from->joined[kind];
    }
}

static int by_index(const void *left, const void *right)
{
    const struct sc_timeline_row *const *a = left, *const *b = right;
    return SC_ORDER((*a)->index, (*b)->index);
}

/* Writes one line for `count` intervals. */
static void write_line(const struct sc_timeline *timeline, uint64_t index, uint64_t count,
                       struct sc_totals sums, const int64_t *filling, FILE *out)
{
    sc_sum length_ns = (sc_sum)count * timeline->interval_ns;
    for (size_t kind = 0; kind < LASTING_COUNT; kind++)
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

void sc_timeline_write_csv(const struct sc_timeline *timeline, FILE *out)
{
    fputs("start_s,end_s", out);
    for (size_t i = 0; i < SC_COUNTER_COUNT; i++)
        fprintf(out, ",%s", sc_counter_info[i].name);
    fputc('\n', out);

    SC_ARRAY(struct sc_timeline_row *) rows = {0};
    for (size_t slot = 0; slot < timeline->slot_count; slot++)
        if (timeline->slots[slot])
            SC_PUSH(rows, timeline->slots[slot]);
    sc_sort(rows.items, rows.count, sizeof(struct sc_timeline_row *), by_index);

    int64_t filling[LASTING_COUNT] = {0};
    uint64_t next = 0;
    for (size_t i = 0; i < rows.count; i++) {
        const struct sc_timeline_row *row = rows.items[i];
        bool dense = timeline->end_ns / timeline->interval_ns <= MOST_DENSE_INTERVALS;
        for (uint64_t step = dense ? 1 : row->index - next; next < row->index; next += step)
            write_line(timeline, next, step, (struct sc_totals){0}, filling, out);
        write_line(timeline, next++, 1, row->sums, filling, out);
        for (size_t kind = 0; kind < LASTING_COUNT; kind++)
            filling[kind] += row->joined[kind];
    }
    free(rows.items);
}

void sc_timeline_free(struct sc_timeline *timeline)
{
    for (size_t slot = 0; slot < timeline->slot_count; slot++)
        free(timeline->slots[slot]);
    free(timeline->slots);
    *timeline = (struct sc_timeline){0};
}
