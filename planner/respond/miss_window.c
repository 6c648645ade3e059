#include "planner/respond/miss_window.h"

#include <stdlib.h>

void sc_miss_window_note(struct sc_miss_window *window, uint32_t partition_address)
{
    sc_numbers *misses = &window->misses;
    SC_PUSH(*misses, partition_address);
    if (misses->count < window->size)
        return;
    window->registered.count = 0;
    sc_sort(misses->items, misses->count, sizeof(uint32_t), sc_compare_numbers);
    for (size_t i = 0, repeats = 0; i < misses->count; i++) {
        repeats = i && misses->items[i] == misses->items[i - 1] ? repeats + 1 : 1;
        if (repeats == (size_t)window->threshold + 1)
            SC_PUSH(window->registered, misses->items[i]);
    }
    misses->count = 0;
}

bool sc_miss_window_promotes(const struct sc_miss_window *window, uint32_t partition_address)
{
    return window->registered.count &&
           bsearch(&partition_address, window->registered.items, window->registered.count,
                   sizeof(uint32_t), sc_compare_numbers);
}

void sc_miss_window_free(struct sc_miss_window *window)
{
    free(window->misses.items);
    free(window->registered.items);
}
