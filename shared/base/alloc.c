#include "shared/base/alloc.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "shared/base/failure.h"

static void *checked(void *memory)
{
    if (!memory) {
        fprintf(stderr, "%s: out of memory\n", program_invocation_short_name);
        exit(SC_EXIT_FAILURE);
    }
    return memory;
}

void *sc_alloc(size_t count, size_t item_bytes)
{
    return checked(calloc(count ? count : 1, item_bytes));
}

void *sc_resize(void *items, size_t count, size_t item_bytes)
{
    return checked(reallocarray(items, count ? count : 1, item_bytes));
}

void *sc_copy(const void *items, size_t count, size_t item_bytes)
{
    void *copy = sc_resize(NULL, count, item_bytes);
    return count ? memcpy(copy, items, count * item_bytes) : copy;
}

char *sc_copy_text(const char *text)
{
    return checked(strdup(text));
}

void *sc_grow(void *items, size_t *capacity, size_t needed, size_t item_bytes)
{
    if (items && needed <= *capacity)
        return items;
    *capacity = SC_MAX(needed, *capacity * 2 + 4);
    return sc_resize(items, *capacity, item_bytes);
}

void sc_sort(void *items, size_t count, size_t item_bytes,
             int (*compare)(const void *, const void *))
{
    if (count > 1)
        qsort(items, count, item_bytes, compare);
}
