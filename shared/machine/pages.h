/* The storage behind guest memory: a hash table of pages, made when first needed. */
#ifndef SC_MACHINE_PAGES_H
#define SC_MACHINE_PAGES_H

#include <stdbool.h>
#include <stdint.h>

/* Pages are small because thousands of devices each use a little of many places. */
enum {
    SC_MEMORY_UNIT_BYTES = 64,
    SC_MEMORY_PAGE_UNITS = 8,
    SC_MEMORY_PAGE_BYTES = SC_MEMORY_PAGE_UNITS * SC_MEMORY_UNIT_BYTES,
};

/* One bit for each byte of a unit. */
struct sc_unit_marks {
    uint64_t image, written_code, watched;
};

struct sc_memory_page {
    uint32_t number;
    uint8_t flags[SC_MEMORY_PAGE_UNITS];
    bool is_all_image;
    struct sc_unit_marks *marks; /* NULL unless they say more than `is_all_image` */
    uint8_t bytes[SC_MEMORY_PAGE_BYTES];
};

struct sc_memory_pages {
    struct sc_memory_page **slots;
    uint32_t slot_mask, count;
};

void sc_memory_pages_init(struct sc_memory_pages *pages);
void sc_memory_pages_free(struct sc_memory_pages *pages);

/* The page that holds `address`, or NULL. */
struct sc_memory_page *sc_memory_pages_find(const struct sc_memory_pages *pages, uint32_t address);

/* Makes a page of zeros where there is none yet. Pages never move. */
struct sc_memory_page *sc_memory_pages_add(struct sc_memory_pages *pages, uint32_t address);

/* The marks of a unit. `page` may be NULL. */
struct sc_unit_marks sc_memory_page_marks(const struct sc_memory_page *page, uint32_t unit);

/* Sets more marks in a unit. */
void sc_memory_page_mark(struct sc_memory_page *page, uint32_t unit, struct sc_unit_marks added);

#endif
