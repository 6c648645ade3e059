#include "shared/report/timeline_rows.h"

#include <stdlib.h>

enum {
    FIRST_SLOTS = 64,
    MOST_IN_MEMORY = 8192
};

typedef SC_ARRAY(struct sc_timeline_row *) row_list;

static struct sc_timeline_row **find_slot(const struct sc_timeline_rows *rows, uint64_t index)
{
    size_t mask = rows->slot_count - 1;
    size_t slot = (size_t)(index * UINT64_C(0x9e3779b97f4a7c15) >> 32) & mask;
    while (rows->slots[slot] && rows->slots[slot]->index != index)
        slot = (slot + 1) & mask;
    return &rows->slots[slot];
}

static void grow(struct sc_timeline_rows *rows)
{
    struct sc_timeline_row **old = rows->slots;
    size_t old_count = rows->slot_count;
    rows->slot_count = old_count ? 2 * old_count : FIRST_SLOTS;
    rows->slots = sc_alloc(rows->slot_count, sizeof(struct sc_timeline_row *));
    for (size_t i = 0; i < old_count; i++)
        if (old[i])
            *find_slot(rows, old[i]->index) = old[i];
    free(old);
}

static void empty_memory(struct sc_timeline_rows *rows)
{
    for (size_t slot = 0; slot < rows->slot_count; slot++) {
        free(rows->slots[slot]);
        rows->slots[slot] = NULL;
    }
    rows->count = 0;
}

static int by_index(const void *left, const void *right)
{
    const struct sc_timeline_row *const *a = left, *const *b = right;
    return SC_ORDER((*a)->index, (*b)->index);
}

static row_list sort_memory(const struct sc_timeline_rows *rows)
{
    row_list list = {0};
    for (size_t slot = 0; slot < rows->slot_count; slot++)
        if (rows->slots[slot])
            SC_PUSH(list, rows->slots[slot]);
    sc_sort(list.items, list.count, sizeof(struct sc_timeline_row *), by_index);
    return list;
}

static void add_row(struct sc_timeline_row *sum, const struct sc_timeline_row *row)
{
    for (size_t i = 0; i < SC_COUNTER_COUNT; i++)
        sum->sums.values[i] = sc_counter_combine(i, sum->sums.values[i], row->sums.values[i]);
    for (size_t kind = 0; kind < SC_LASTING_COUNT; kind++)
        sum->joined[kind] += row->joined[kind];
}

static void visit_in_order(const struct sc_timeline_file *files, size_t file_count, row_list list,
                           sc_timeline_row_visitor *visit, void *context)
{
    struct sc_timeline_cursor *cursors = sc_alloc(file_count, sizeof *cursors);
    for (size_t i = 0; i < file_count; i++)
        cursors[i] = sc_timeline_file_read(&files[i]);
    for (size_t next = 0;;) {
        struct sc_timeline_row sum = {.index =
                                          next < list.count ? list.items[next]->index : UINT64_MAX};
        for (size_t i = 0; i < file_count; i++)
            if (cursors[i].has_row)
                sum.index = SC_MIN(sum.index, cursors[i].row.index);
        if (sum.index == UINT64_MAX)
            break;
        if (next < list.count && list.items[next]->index == sum.index)
            add_row(&sum, list.items[next++]);
        for (struct sc_timeline_cursor *at = cursors; at < cursors + file_count; at++)
            for (; at->has_row && at->row.index == sum.index; sc_timeline_cursor_advance(at))
                add_row(&sum, &at->row);
        visit(context, &sum);
    }
    free(cursors);
}

static void append_to_file(void *file, const struct sc_timeline_row *row)
{
    sc_timeline_file_append(file, row);
}

/* The new file takes in the older ones that are not much longer, so that there are only a few. */
static bool write_new_file(struct sc_timeline_rows *rows, row_list list)
{
    struct sc_timeline_file file;
    if (!sc_timeline_file_open(&file))
        return false;
    size_t kept = rows->files.count;
    for (uint64_t count = list.count; kept && rows->files.items[kept - 1].row_count <= 2 * count;)
        count += rows->files.items[--kept].row_count;
    size_t taken = rows->files.count - kept;
    visit_in_order(taken ? &rows->files.items[kept] : NULL, taken, list, append_to_file, &file);
    if (!sc_timeline_file_commit(&file)) {
        sc_timeline_file_close(&file);
        return false;
    }
    while (rows->files.count > kept)
        sc_timeline_file_close(&rows->files.items[--rows->files.count]);
    SC_PUSH(rows->files, file);
    return true;
}

static bool write_out(struct sc_timeline_rows *rows, row_list list)
{
    for (size_t i = 0; i < rows->files.count; i++) {
        struct sc_timeline_file *file = &rows->files.items[i];
        if (!file->has_failed && list.count && file->last_index <= list.items[0]->index) {
            visit_in_order(NULL, 0, list, append_to_file, file);
            return sc_timeline_file_commit(file);
        }
    }
    return write_new_file(rows, list);
}

static void make_room(struct sc_timeline_rows *rows)
{
    if (rows->count >= (rows->most_in_memory ? rows->most_in_memory : MOST_IN_MEMORY)) {
        row_list list = sort_memory(rows);
        if (write_out(rows, list))
            empty_memory(rows);
        else
            rows->most_in_memory = 2 * rows->count;
        free(list.items);
    }
    if (2 * rows->count >= rows->slot_count)
        grow(rows);
}

struct sc_timeline_row *sc_timeline_rows_at(struct sc_timeline_rows *rows, uint64_t index)
{
    struct sc_timeline_row *row = rows->slot_count ? *find_slot(rows, index) : NULL;
    if (row)
        return row;
    make_room(rows);
    row = sc_alloc(1, sizeof *row);
    row->index = index;
    *find_slot(rows, index) = row;
    rows->count++;
    return row;
}

void sc_timeline_rows_visit(const struct sc_timeline_rows *rows, sc_timeline_row_visitor *visit,
                            void *context)
{
    row_list list = sort_memory(rows);
    visit_in_order(rows->files.items, rows->files.count, list, visit, context);
    free(list.items);
}

static void add_to_rows(void *rows, const struct sc_timeline_row *row)
{
    add_row(sc_timeline_rows_at(rows, row->index), row);
}

void sc_timeline_rows_merge(struct sc_timeline_rows *rows, const struct sc_timeline_rows *other)
{
    sc_timeline_rows_visit(other, add_to_rows, rows);
}

void sc_timeline_rows_free(struct sc_timeline_rows *rows)
{
    empty_memory(rows);
    for (size_t i = 0; i < rows->files.count; i++)
        sc_timeline_file_close(&rows->files.items[i]);
    free(rows->files.items);
    free(rows->slots);
    *rows = (struct sc_timeline_rows){0};
}
