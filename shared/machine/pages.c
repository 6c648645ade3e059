#include "shared/machine/pages.h"

#include <stdlib.h>

#include "shared/base/alloc.h"

enum {
    FIRST_SLOTS = 32
};

void sc_memory_pages_init(struct sc_memory_pages *pages)
{
    *pages = (struct sc_memory_pages){sc_alloc(FIRST_SLOTS, sizeof(struct sc_memory_page *)),
                                      FIRST_SLOTS - 1, 0};
}

void sc_memory_pages_free(struct sc_memory_pages *pages)
{
    for (uint32_t i = 0; pages->slots && i <= pages->slot_mask; i++) {
        if (pages->slots[i])
            free(pages->slots[i]->marks);
        free(pages->slots[i]);
    }
    free(pages->slots);
    *pages = (struct sc_memory_pages){0};
}

static struct sc_memory_page **find_slot(const struct sc_memory_pages *pages, uint32_t number)
{
    for (uint32_t index = (uint32_t)(number * 0x9e3779b97f4a7c15ULL >> 32);; index++) {
        struct sc_memory_page **slot = &pages->slots[index & pages->slot_mask];
        if (!*slot || (*slot)->number == number)
            return slot;
    }
}

struct sc_memory_page *sc_memory_pages_find(const struct sc_memory_pages *pages, uint32_t address)
{
    return *find_slot(pages, address / SC_MEMORY_PAGE_BYTES);
}

static void grow(struct sc_memory_pages *pages)
{
    struct sc_memory_page **old = pages->slots;
    uint32_t old_count = pages->slot_mask + 1;
    pages->slots = sc_alloc(2 * old_count, sizeof(struct sc_memory_page *));
    pages->slot_mask = 2 * old_count - 1;
    for (uint32_t i = 0; i < old_count; i++)
        if (old[i])
            *find_slot(pages, old[i]->number) = old[i];
    free(old);
}

struct sc_memory_page *sc_memory_pages_add(struct sc_memory_pages *pages, uint32_t address)
{
    if (++pages->count > pages->slot_mask / 2)
        grow(pages);
    struct sc_memory_page *page = sc_alloc(1, sizeof *page);
    page->number = address / SC_MEMORY_PAGE_BYTES;
    *find_slot(pages, page->number) = page;
    return page;
}

struct sc_unit_marks sc_memory_page_marks(const struct sc_memory_page *page, uint32_t unit)
{
    if (page && page->marks)
        return page->marks[unit];
    return (struct sc_unit_marks){.image = page && page->is_all_image ? UINT64_MAX : 0};
}

static bool is_plain_image(const struct sc_unit_marks *marks)
{
    for (uint32_t unit = 0; unit < SC_MEMORY_PAGE_UNITS; unit++)
        if (marks[unit].image != UINT64_MAX || marks[unit].written_code || marks[unit].watched)
            return false;
    return true;
}

void sc_memory_page_mark(struct sc_memory_page *page, uint32_t unit, struct sc_unit_marks added)
{
    if (!page->marks) {
        page->marks = sc_alloc(SC_MEMORY_PAGE_UNITS, sizeof(struct sc_unit_marks));
        for (uint32_t i = 0; page->is_all_image && i < SC_MEMORY_PAGE_UNITS; i++)
            page->marks[i].image = UINT64_MAX;
    }
    page->marks[unit].image |= added.image;
    page->marks[unit].written_code |= added.written_code;
    page->marks[unit].watched |= added.watched;
    if (is_plain_image(page->marks)) {
        free(page->marks);
        page->marks = NULL;
        page->is_all_image = true;
    }
}
