#include "shared/machine/memory.h"

#include <stdlib.h>
#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "guest words are copied as host words");

enum {
    UNIT_BYTES = SC_MEMORY_UNIT_BYTES,
    FIRST_TLB_ENTRIES = 64,
    MAX_TLB_ENTRIES = 1 << 16,
};

enum {
    UNIT_WRITTEN = 1,
    UNIT_PRESET = 2,
    UNIT_PLAIN_LOAD = 4, /* no load from it needs a check */
    UNIT_PLAIN_STORE = 8,
};

/* Which bytes of a unit are what. */
struct survey {
    uint64_t data, code, port;
    struct sc_unit_marks marks;
};

static uint32_t unit_index(uint32_t address)
{
    return address / UNIT_BYTES % SC_MEMORY_PAGE_UNITS;
}

static uint32_t unit_start(uint32_t address)
{
    return address - address % UNIT_BYTES;
}

static uint32_t part_in_unit(uint32_t address, size_t size)
{
    return (uint32_t)SC_MIN(size, UNIT_BYTES - address % UNIT_BYTES);
}

/* The bits for up to 64 bytes within one unit. */
static uint64_t byte_mask(uint64_t address, uint64_t size)
{
    return size ? UINT64_MAX >> (UNIT_BYTES - size) << address % UNIT_BYTES : 0;
}

static struct sc_tlb_entry *tlb_entry(const struct sc_memory *memory, uint32_t address)
{
    return &memory->tlb[address / UNIT_BYTES & memory->tlb_mask];
}

static void reset_tlb(struct sc_memory *memory, uint32_t entries)
{
    memory->tlb = sc_resize(memory->tlb, entries, sizeof(struct sc_tlb_entry));
    memset(memory->tlb, 0xff, entries * sizeof(struct sc_tlb_entry));
    memory->tlb_mask = entries - 1;
    memory->tlb_misses = 0;
}

/* The TLB follows the size of the guest's data, and goes past it only for stubborn conflicts. */
static void count_tlb_miss(struct sc_memory *memory)
{
    uint32_t entries = memory->tlb_mask + 1;
    bool covers_data = entries >= memory->pages.count * SC_MEMORY_PAGE_UNITS;
    uint64_t patience = (uint64_t)entries * (covers_data ? 1024 : 16);
    if (++memory->tlb_misses > patience && entries < MAX_TLB_ENTRIES)
        reset_tlb(memory, entries * 2);
}

static void fill_tlb(struct sc_memory *memory, uint32_t address, const uint8_t *unit,
                     uint32_t flags)
{
    uint32_t start = unit_start(address);
    *tlb_entry(memory, address) = (struct sc_tlb_entry){
        .load_tag = flags & UNIT_PLAIN_LOAD ? start : UINT32_MAX,
        .store_tag = flags & UNIT_PLAIN_STORE ? start : UINT32_MAX,
        .host_offset = (uintptr_t)unit - start,
    };
}

static struct sc_memory_page *find_page(const struct sc_memory *memory, uint32_t address)
{
    return sc_memory_pages_find(&memory->pages, address);
}

static struct sc_memory_page *need_page(struct sc_memory *memory, uint32_t address)
{
    struct sc_memory_page *page = find_page(memory, address);
    if (page)
        return page;
    page = sc_memory_pages_add(&memory->pages, address);
    /* Loads from the missing page may have been pointed at the shared zeros. */
    for (uint32_t i = 0; i < SC_MEMORY_PAGE_UNITS; i++)
        tlb_entry(memory, page->number * SC_MEMORY_PAGE_BYTES + i * UNIT_BYTES)->load_tag =
            UINT32_MAX;
    return page;
}

void sc_memory_init(struct sc_memory *memory, uint64_t limit_bytes)
{
    *memory = (struct sc_memory){.limit_bytes = limit_bytes};
    sc_memory_pages_init(&memory->pages);
    reset_tlb(memory, FIRST_TLB_ENTRIES);
}

void sc_memory_free(struct sc_memory *memory)
{
    sc_memory_pages_free(&memory->pages);
    free(memory->tlb);
    free(memory->ranges.items);
    free(memory->seals.items);
    *memory = (struct sc_memory){0};
}

void sc_memory_set_device_ram(struct sc_memory *memory, struct sc_device_ram ram)
{
    uint32_t entries = memory->tlb_mask + 1;
    while (entries < ram.bytes / UNIT_BYTES && entries < MAX_TLB_ENTRIES)
        entries *= 2;
    memory->device_ram = ram;
    reset_tlb(memory, entries);
}

void sc_memory_recheck_device_ram(struct sc_memory *memory, uint32_t address, uint32_t size)
{
    for (uint64_t at = unit_start(address); at < (uint64_t)address + size; at += UNIT_BYTES)
        tlb_entry(memory, (uint32_t)at)->store_tag = UINT32_MAX;
}

static uint64_t range_end(const struct sc_memory_range *range)
{
    return (uint64_t)range->address + range->size;
}

static bool merge_range(struct sc_memory *memory, struct sc_memory_range added)
{
    for (size_t i = 0; i < memory->ranges.count; i++) {
        struct sc_memory_range *range = &memory->ranges.items[i];
        if (range->kind != added.kind || added.address > range_end(range) ||
            range->address > range_end(&added))
            continue;
        uint64_t end = SC_MAX(range_end(range), range_end(&added));
        range->address = SC_MIN(range->address, added.address);
        range->size = (uint32_t)SC_MIN(end - range->address, UINT32_MAX);
        return true;
    }
    return false;
}

/* Every slow access walks the ranges, so the constants inside code must not each stay one. */
static void drop_data_within(struct sc_memory *memory, struct sc_memory_range code)
{
    size_t kept = 0;
    for (size_t i = 0; i < memory->ranges.count; i++) {
        struct sc_memory_range range = memory->ranges.items[i];
        if (range.kind != SC_RANGE_DATA || range.address < code.address ||
            range_end(&range) > range_end(&code))
            memory->ranges.items[kept++] = range;
    }
    memory->ranges.count = kept;
}

static void forget_plain_units(struct sc_memory *memory)
{
    for (uint32_t i = 0; i <= memory->pages.slot_mask; i++)
        for (uint32_t unit = 0; memory->pages.slots[i] && unit < SC_MEMORY_PAGE_UNITS; unit++)
            memory->pages.slots[i]->flags[unit] &= UNIT_WRITTEN | UNIT_PRESET;
    reset_tlb(memory, memory->tlb_mask + 1);
}

void sc_memory_add_range(struct sc_memory *memory, uint32_t address, uint32_t size,
                         enum sc_range_kind kind)
{
    struct sc_memory_range range = {address, size, kind};
    if (size && !merge_range(memory, range))
        SC_PUSH(memory->ranges, range);
    if (kind == SC_RANGE_CODE)
        drop_data_within(memory, range);
    if (kind != SC_RANGE_DATA)
        forget_plain_units(memory);
}

bool sc_memory_in_range(const struct sc_memory *memory, uint32_t address, enum sc_range_kind kind)
{
    for (size_t i = 0; i < memory->ranges.count; i++) {
        const struct sc_memory_range *range = &memory->ranges.items[i];
        if (range->kind == kind && address >= range->address && address < range_end(range))
            return true;
    }
    return false;
}

void sc_memory_seal(struct sc_memory *memory, uint32_t address, uint32_t size,
                    bool holds_instructions)
{
    SC_PUSH(memory->seals, (struct sc_memory_range){
                               address, size, holds_instructions ? SC_RANGE_CODE : SC_RANGE_DATA});
}

bool sc_memory_is_sealed_instruction(const struct sc_memory *memory, uint32_t address)
{
    for (size_t i = 0; i < memory->seals.count; i++) {
        const struct sc_memory_range *seal = &memory->seals.items[i];
        if (seal->kind == SC_RANGE_CODE && address - seal->address < seal->size)
            return true;
    }
    return false;
}

/* The bits for the range's bytes in the unit at `address`. */
static uint64_t range_mask(const struct sc_memory_range *range, uint32_t address)
{
    uint64_t start = unit_start(address);
    uint64_t from = SC_MAX(start, range->address);
    uint64_t to = SC_MIN(start + UNIT_BYTES, range_end(range));
    return from < to ? byte_mask(from, to - from) : 0;
}

static uint64_t sealed_mask(const struct sc_memory *memory, uint32_t address)
{
    uint64_t mask = 0;
    for (size_t i = 0; i < memory->seals.count; i++)
        mask |= range_mask(&memory->seals.items[i], address);
    return mask;
}

static struct survey survey_unit(const struct sc_memory *memory, const struct sc_memory_page *page,
                                 uint32_t address)
{
    uint64_t masks[SC_RANGE_PORT + 1] = {0};
    for (size_t i = 0; i < memory->ranges.count; i++)
        masks[memory->ranges.items[i].kind] |= range_mask(&memory->ranges.items[i], address);
    return (struct survey){masks[SC_RANGE_DATA], masks[SC_RANGE_CODE], masks[SC_RANGE_PORT],
                           sc_memory_page_marks(page, unit_index(address))};
}

/* The bytes of a unit that are in a code range and have not been written. */
static uint64_t intact_code_mask(const struct sc_memory *memory, uint32_t address)
{
    struct survey survey = survey_unit(memory, find_page(memory, address), address);
    return survey.code & ~survey.marks.written_code;
}

static uint64_t watched_mask(const struct sc_memory *memory, uint32_t address)
{
    return sc_memory_page_marks(find_page(memory, address), unit_index(address)).watched;
}

bool sc_memory_is_watched(const struct sc_memory *memory, uint32_t address)
{
    return watched_mask(memory, address) & byte_mask(address, 1);
}

void sc_memory_watch(struct sc_memory *memory, uint32_t address, uint32_t size)
{
    for (uint32_t part; size; address += part, size -= part) {
        part = part_in_unit(address, size);
        struct sc_memory_page *page = need_page(memory, address);
        sc_memory_page_mark(page, unit_index(address),
                            (struct sc_unit_marks){.watched = byte_mask(address, part)});
        page->flags[unit_index(address)] &= (uint8_t)~UNIT_PLAIN_STORE;
        tlb_entry(memory, address)->store_tag = UINT32_MAX;
    }
    sc_memory_recheck_device_ram(memory, memory->device_ram.address, memory->device_ram.bytes);
}

static bool watcher_admits(const struct sc_memory *memory, uint32_t address, uint8_t value,
                           uint32_t *refused)
{
    if (!sc_memory_is_watched(memory, address) ||
        memory->watcher.admits(memory->watcher.context, address, value))
        return true;
    *refused = address;
    return false;
}

uint8_t sc_memory_peek(const struct sc_memory *memory, uint32_t address)
{
    const struct sc_memory_page *page = find_page(memory, address);
    return page ? page->bytes[address % SC_MEMORY_PAGE_BYTES] : 0;
}

/* Whether that byte of the device's RAM is from a unit with intact code, watched bytes or a port.
 */
static bool copies_watched_unit(const struct sc_memory *memory, uint32_t address)
{
    const struct sc_device_ram *ram = &memory->device_ram;
    uint32_t original;
    if (!ram->find_original || !ram->find_original(ram->context, address, &original))
        return false;
    struct survey survey = survey_unit(memory, find_page(memory, original), original);
    return survey.port || survey.marks.watched || survey.code & ~survey.marks.written_code;
}

uint32_t sc_memory_original(const struct sc_memory *memory, uint32_t address)
{
    const struct sc_device_ram *ram = &memory->device_ram;
    uint32_t original;
    bool is_copy = address - ram->address < ram->bytes && ram->find_original &&
                   ram->find_original(ram->context, address, &original);
    return is_copy ? original : address;
}

/* Where that byte of the device's own RAM is, or NULL if the address is the guest's. */
static uint8_t *find_device_ram(struct sc_memory *memory, uint32_t address)
{
    const struct sc_device_ram *ram = &memory->device_ram;
    if (address - ram->address >= ram->bytes)
        return NULL;
    /* Copies need not be aligned, so a unit may hold parts of two. */
    uint32_t start = unit_start(address);
    bool is_plain = ram->is_writable && !copies_watched_unit(memory, start) &&
                    !copies_watched_unit(memory, start + UNIT_BYTES - 1);
    if (tlb_entry(memory, address)->load_tag != start)
        count_tlb_miss(memory);
    fill_tlb(memory, address, ram->host + (start - ram->address),
             UNIT_PLAIN_LOAD | (is_plain ? UNIT_PLAIN_STORE : 0));
    return ram->host + (address - ram->address);
}

static bool has_room(const struct sc_memory *memory, uint64_t size)
{
    return memory->image_bytes + memory->written_bytes + size <= memory->limit_bytes;
}

bool sc_memory_load_image(struct sc_memory *memory, uint32_t address, const void *bytes,
                          size_t size)
{
    for (const uint8_t *next = bytes; size && has_room(memory, 0);) {
        uint32_t part = part_in_unit(address, size);
        struct sc_memory_page *page = need_page(memory, address);
        uint64_t added =
            byte_mask(address, part) & ~sc_memory_page_marks(page, unit_index(address)).image;
        memory->image_bytes += (uint64_t)__builtin_popcountll(added);
        sc_memory_page_mark(page, unit_index(address), (struct sc_unit_marks){.image = added});
        memcpy(page->bytes + address % SC_MEMORY_PAGE_BYTES, next, part);
        address += part;
        next += part;
        size -= part;
    }
    return has_room(memory, 0);
}

void sc_memory_preset(struct sc_memory *memory, uint32_t address, const void *bytes, size_t size)
{
    for (uint32_t i = 0; i < size; i++, address++) {
        struct sc_memory_page *page = need_page(memory, address);
        page->flags[unit_index(address)] |= UNIT_PRESET;
        page->bytes[address % SC_MEMORY_PAGE_BYTES] = ((const uint8_t *)bytes)[i];
    }
}

void sc_memory_clear(struct sc_memory *memory, uint32_t address, uint32_t size)
{
    for (uint32_t i = 0; i < size / UNIT_BYTES; i++, address += UNIT_BYTES) {
        struct sc_memory_page *page = find_page(memory, address);
        if (page)
            memset(page->bytes + unit_start(address) % SC_MEMORY_PAGE_BYTES, 0, UNIT_BYTES);
    }
}

bool sc_memory_unit_was_written(const struct sc_memory *memory, uint32_t address)
{
    const struct sc_memory_page *page = find_page(memory, address);
    return page && page->flags[unit_index(address)] & UNIT_WRITTEN;
}

bool sc_memory_code_was_written(const struct sc_memory *memory, uint32_t address, uint32_t size)
{
    while (size) {
        uint32_t part = part_in_unit(address, size);
        const struct sc_memory_page *page = find_page(memory, address);
        if (sc_memory_page_marks(page, unit_index(address)).written_code & byte_mask(address, part))
            return true;
        address += part;
        size -= part;
    }
    return false;
}

/* Counts the unit as written. False if that would pass the limit. */
static bool claim_unit(struct sc_memory *memory, uint32_t address)
{
    if (sc_memory_unit_was_written(memory, address))
        return true;
    if (!has_room(memory, UNIT_BYTES))
        return false;
    need_page(memory, address)->flags[unit_index(address)] |= UNIT_WRITTEN;
    memory->written_bytes += UNIT_BYTES;
    return true;
}

/* Checks a load of the bytes in `mask`, and adds to `flags` what it learns about the unit. */
static enum sc_access check_load(struct sc_memory *memory, const struct sc_memory_page *page,
                                 uint32_t address, uint64_t mask, bool is_instruction,
                                 uint8_t *flags)
{
    struct survey survey = survey_unit(memory, page, address);
    uint64_t withheld = survey.code & ~survey.marks.image;
    if (is_instruction && survey.port & mask)
        return SC_ACCESS_PORT;
    if (withheld & mask)
        return SC_ACCESS_WITHHELD;
    if (*flags & UNIT_PRESET && !claim_unit(memory, address))
        return SC_ACCESS_RAM_LIMIT;
    if (!(*flags & UNIT_WRITTEN || survey.data || survey.marks.image || memory->allows_unwritten))
        return is_instruction ? SC_ACCESS_UNWRITTEN : SC_ACCESS_OK;
    if (!withheld && !survey.port)
        *flags |= UNIT_PLAIN_LOAD;
    return SC_ACCESS_OK;
}

static enum sc_access read_in_unit(struct sc_memory *memory, uint32_t address, uint8_t *bytes,
                                   uint32_t size, bool is_instruction)
{
    static const uint8_t zeros[UNIT_BYTES];
    const uint8_t *own = find_device_ram(memory, address);
    if (own) {
        memcpy(bytes, own, size);
        return SC_ACCESS_OK;
    }
    struct sc_memory_page *page = find_page(memory, address);
    uint8_t no_flags = 0, *flags = page ? &page->flags[unit_index(address)] : &no_flags;
    if (!(*flags & UNIT_PLAIN_LOAD)) {
        enum sc_access access =
            check_load(memory, page, address, byte_mask(address, size), is_instruction, flags);
        if (access != SC_ACCESS_OK)
            return access;
    }
    const uint8_t *unit = page ? page->bytes + unit_start(address) % SC_MEMORY_PAGE_BYTES : zeros;
    if (*flags & UNIT_PLAIN_LOAD && tlb_entry(memory, address)->load_tag != unit_start(address)) {
        count_tlb_miss(memory);
        fill_tlb(memory, address, unit, *flags);
    }
    memcpy(bytes, unit + address % UNIT_BYTES, size);
    return SC_ACCESS_OK;
}

static void note_code_write(struct sc_memory *memory, struct sc_memory_page *page, uint32_t address,
                            uint64_t mask)
{
    sc_memory_page_mark(page, unit_index(address), (struct sc_unit_marks){.written_code = mask});
    for (; mask && memory->on_code_write; mask &= mask - 1)
        memory->on_code_write(memory->context,
                              unit_start(address) + (uint32_t)__builtin_ctzll(mask));
}

static bool admit_store_to_code(struct sc_memory *memory, uint32_t address, uint32_t size,
                                uint32_t *refused)
{
    for (uint32_t part; size; address += part, size -= part) {
        part = part_in_unit(address, size);
        uint64_t code = intact_code_mask(memory, address) & byte_mask(address, part);
        if (!code)
            continue;
        uint64_t sealed = code & sealed_mask(memory, address);
        if (sealed) {
            *refused = unit_start(address) + (uint32_t)__builtin_ctzll(sealed);
            return false;
        }
        note_code_write(memory, need_page(memory, address), address, code);
    }
    return true;
}

bool sc_memory_admit_cached_store(struct sc_memory *memory, uint32_t address, uint32_t size,
                                  uint32_t *refused)
{
    for (uint32_t done = 0, part; done < size; done += part) {
        uint32_t at = address + done;
        part = part_in_unit(at, size - done);
        uint64_t watched = watched_mask(memory, at) & byte_mask(at, part);
        if (watched) {
            *refused = unit_start(at) + (uint32_t)__builtin_ctzll(watched);
            return false;
        }
    }
    return admit_store_to_code(memory, address, size, refused);
}

/* Checks a store to the device's RAM, just after find_device_ram(). */
static bool admit_device_store(struct sc_memory *memory, uint32_t address, const uint8_t *bytes,
                               uint32_t size, uint32_t *refused)
{
    const struct sc_device_ram *ram = &memory->device_ram;
    if (tlb_entry(memory, address)->store_tag == unit_start(address))
        return true;
    for (uint32_t i = 0, original; ram->is_writable && i < size; i++) {
        if (ram->find_original(ram->context, address + i, &original) &&
            !(watcher_admits(memory, original, bytes[i], refused) &&
              admit_store_to_code(memory, original, 1, refused)))
            return false;
    }
    return ram->is_writable;
}

/* Checks and accounts for a store of the bytes in `mask`. */
static enum sc_access check_store(struct sc_memory *memory, uint32_t address, uint64_t mask,
                                  bool is_instruction)
{
    struct survey survey = survey_unit(memory, find_page(memory, address), address);
    uint64_t intact_code = survey.code & ~survey.marks.written_code;
    if (is_instruction && survey.port & mask)
        return SC_ACCESS_PORT;
    if (survey.code & ~survey.marks.image & mask ||
        (intact_code & mask && sealed_mask(memory, address) & mask))
        return SC_ACCESS_WITHHELD;
    if (is_instruction && address < memory->guarded_below && !survey.data && !survey.code &&
        !sc_memory_unit_was_written(memory, address))
        return SC_ACCESS_UNWRITTEN;
    if (survey.marks.image != UINT64_MAX && !claim_unit(memory, address))
        return SC_ACCESS_RAM_LIMIT;
    struct sc_memory_page *page = need_page(memory, address);
    if (intact_code & mask)
        note_code_write(memory, page, address, intact_code & mask);
    if (!survey.port && !(intact_code & ~mask) && !survey.marks.watched)
        page->flags[unit_index(address)] |= UNIT_PLAIN_LOAD | UNIT_PLAIN_STORE;
    return SC_ACCESS_OK;
}

static enum sc_access write_in_unit(struct sc_memory *memory, uint32_t address,
                                    const uint8_t *bytes, uint32_t size, bool is_instruction,
                                    uint32_t *refused)
{
    uint8_t *own = find_device_ram(memory, address);
    if (own) {
        if (is_instruction && tlb_entry(memory, address)->store_tag != unit_start(address) &&
            sc_memory_in_range(memory, sc_memory_original(memory, address), SC_RANGE_PORT))
            return SC_ACCESS_PORT;
        if (!admit_device_store(memory, address, bytes, size, refused))
            return SC_ACCESS_WITHHELD;
        memcpy(own, bytes, size);
        return SC_ACCESS_OK;
    }
    struct sc_memory_page *page = find_page(memory, address);
    if (!page || !(page->flags[unit_index(address)] & UNIT_PLAIN_STORE)) {
        bool has_watched = sc_memory_page_marks(page, unit_index(address)).watched;
        for (uint32_t i = 0; has_watched && i < size; i++) {
            if (!watcher_admits(memory, address + i, bytes[i], refused))
                return SC_ACCESS_WITHHELD;
        }
        enum sc_access access =
            check_store(memory, address, byte_mask(address, size), is_instruction);
        if (access != SC_ACCESS_OK)
            return access;
        page = need_page(memory, address);
    }
    uint8_t flags = page->flags[unit_index(address)];
    uint8_t *unit = page->bytes + unit_start(address) % SC_MEMORY_PAGE_BYTES;
    if (flags & UNIT_PLAIN_STORE && tlb_entry(memory, address)->store_tag != unit_start(address)) {
        count_tlb_miss(memory);
        fill_tlb(memory, address, unit, flags);
    }
    memcpy(unit + address % UNIT_BYTES, bytes, size);
    return SC_ACCESS_OK;
}

enum sc_access sc_memory_load(struct sc_memory *memory, uint32_t address, uint32_t width,
                              uint32_t *value)
{
    uint8_t *bytes = (uint8_t *)value;
    uint32_t first = part_in_unit(address, width);
    *value = 0;
    enum sc_access access = read_in_unit(memory, address, bytes, first, true);
    if (access == SC_ACCESS_OK && first < width)
        access = read_in_unit(memory, address + first, bytes + first, width - first, true);
    return access;
}

enum sc_access sc_memory_store(struct sc_memory *memory, uint32_t address, uint32_t width,
                               uint32_t value)
{
    const uint8_t *bytes = (const uint8_t *)&value;
    uint32_t first = part_in_unit(address, width), refused;
    enum sc_access access = write_in_unit(memory, address, bytes, first, true, &refused);
    if (access == SC_ACCESS_OK && first < width)
        access =
            write_in_unit(memory, address + first, bytes + first, width - first, true, &refused);
    return access;
}

enum sc_access sc_memory_read(struct sc_memory *memory, uint32_t address, void *bytes, size_t size,
                              uint32_t *refused)
{
    enum sc_access access = SC_ACCESS_OK;
    for (size_t done = 0, part; done < size && access == SC_ACCESS_OK; done += part) {
        *refused = address + (uint32_t)done;
        part = part_in_unit(*refused, size - done);
        access = read_in_unit(memory, *refused, (uint8_t *)bytes + done, (uint32_t)part, false);
    }
    return access;
}

enum sc_access sc_memory_write(struct sc_memory *memory, uint32_t address, const void *bytes,
                               size_t size, uint32_t *refused)
{
    enum sc_access access = SC_ACCESS_OK;
    for (size_t done = 0, part; done < size && access == SC_ACCESS_OK; done += part) {
        *refused = address + (uint32_t)done;
        part = part_in_unit(*refused, size - done);
        access = write_in_unit(memory, *refused, (const uint8_t *)bytes + done, (uint32_t)part,
                               false, refused);
    }
    return access;
}
