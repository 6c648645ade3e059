#include "shared/cli/table.h"

#include <stdlib.h>

#include "shared/base/alloc.h"
#include "shared/cli/format.h"

void sc_table_add(struct sc_table *table, const char *text)
{
    char *shown = sc_printable(text);
    sc_words_add(&table->cells, shown);
    free(shown);
}

void sc_table_print(const struct sc_table *table, FILE *out)
{
    size_t *widths = sc_alloc(table->column_count, sizeof *widths);
    for (size_t i = 0; i < table->cells.count; i++) {
        size_t *width = &widths[i % table->column_count];
        *width = SC_MAX(*width, sc_text_width(table->cells.items[i]));
    }
    for (size_t i = 0; i < table->cells.count; i++) {
        size_t column = i % table->column_count;
        const char *cell = table->cells.items[i];
        int padding = (int)(widths[column] - sc_text_width(cell));
        if (column == 0)
            fprintf(out, "  %s%*s", cell, padding, "");
        else
            fprintf(out, "  %*s%s", padding, "", cell);
        if (column + 1 == table->column_count)
            fputc('\n', out);
    }
    free(widths);
}

void sc_table_free(struct sc_table *table)
{
    sc_words_free(&table->cells);
}
