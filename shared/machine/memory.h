/*
 * A guest's sparse memory. Its rules are checked for each 64-byte unit; a unit that needs no more
 * checks enters the TLB, through which the run loop reaches it directly.
 */
#ifndef SC_MACHINE_MEMORY_H
#define SC_MACHINE_MEMORY_H

#include <stdbool.h>
#include <stdint.h>

#include "shared/base/alloc.h"
#include "shared/machine/pages.h"

enum sc_access {
    SC_ACCESS_OK,
    SC_ACCESS_WITHHELD, /* in a code range, but not in the image; for a store, also if sealed */
    SC_ACCESS_RAM_LIMIT,
    SC_ACCESS_PORT,      /* a device register may be there */
    SC_ACCESS_UNWRITTEN, /* never written, and outside every range */
};

enum sc_range_kind {
    SC_RANGE_DATA, /* zero until written */
    SC_RANGE_CODE, /* bytes outside the image are withheld; writes to the others are remembered */
    SC_RANGE_PORT,
};

struct sc_memory_range {
    uint32_t address, size;
    enum sc_range_kind kind;
};

/* A tag is the address of the unit that may be accessed, or all ones. */
struct sc_tlb_entry {
    uint32_t load_tag, store_tag;
    uintptr_t host_offset; /* from a guest address in the unit to its host address */
};

/* RAM of the device's own, which counts as no part of the guest's. Whole units. */
struct sc_device_ram {
    uint32_t address, bytes;
    uint8_t *host;
    bool is_writable; /* else a store gives SC_ACCESS_WITHHELD */
    /*
     * Optional: whether a byte is the cached copy of a guest's byte, and of which. A store to it
     * then obeys the rules of code ranges. A copy holds whole units of the guest's memory.
     */
    bool (*find_original)(void *context, uint32_t address, uint32_t *original);
    void *context;
};

/* Asked before each store to a watched byte. A refusal gives SC_ACCESS_WITHHELD. */
struct sc_memory_watcher {
    bool (*admits)(void *context, uint32_t address, uint8_t value);
    void *context;
};

struct sc_memory {
    uint64_t image_bytes;   /* exactly those loaded */
    uint64_t written_bytes; /* 64 for each unit written, unless it is all image */
    uint64_t limit_bytes;   /* on the sum of those two */
    uint32_t guarded_below; /* below it, a store too may give SC_ACCESS_UNWRITTEN */
    bool allows_unwritten;  /* no load gives SC_ACCESS_UNWRITTEN */

    /* Optional: told of each byte of a code range when it is first written. */
    void (*on_code_write)(void *context, uint32_t address);
    void *context;
    struct sc_memory_watcher watcher;

    struct sc_tlb_entry *tlb; /* any access may move it */
    uint32_t tlb_mask;
    uint64_t tlb_misses;
    struct sc_memory_pages pages;
    struct sc_device_ram device_ram;
    SC_ARRAY(struct sc_memory_range) ranges;
    SC_ARRAY(struct sc_memory_range) seals; /* may be many, so apart from those */
};

void sc_memory_init(struct sc_memory *memory, uint64_t limit_bytes);
void sc_memory_free(struct sc_memory *memory);

/* Puts the caller's buffer at those addresses, in place of any earlier one. */
void sc_memory_set_device_ram(struct sc_memory *memory, struct sc_device_ram ram);

/* Must follow whenever these bytes of the device's RAM become copies of others. */
void sc_memory_recheck_device_ram(struct sc_memory *memory, uint32_t address, uint32_t size);

/* The guest's address of a cached copy in the device's RAM; any other address as it is. */
uint32_t sc_memory_original(const struct sc_memory *memory, uint32_t address);

/* Declares a range. One that touches another of its kind extends it. */
void sc_memory_add_range(struct sc_memory *memory, uint32_t address, uint32_t size,
                         enum sc_range_kind kind);
bool sc_memory_in_range(const struct sc_memory *memory, uint32_t address, enum sc_range_kind kind);

/* Forbids stores to a part of a code range, which holds instructions or else constants. */
void sc_memory_seal(struct sc_memory *memory, uint32_t address, uint32_t size,
                    bool holds_instructions);
bool sc_memory_is_sealed_instruction(const struct sc_memory *memory, uint32_t address);

/* Has the watcher see every later store to these bytes, or to cached copies of them. */
void sc_memory_watch(struct sc_memory *memory, uint32_t address, uint32_t size);
bool sc_memory_is_watched(const struct sc_memory *memory, uint32_t address);

/* A byte of the guest's, with no check and no effect. */
uint8_t sc_memory_peek(const struct sc_memory *memory, uint32_t address);

/*
 * Checks and remembers a store whose bytes go to a cache. `*refused` gets an address that is sealed
 * or watched.
 */
bool sc_memory_admit_cached_store(struct sc_memory *memory, uint32_t address, uint32_t size,
                                  uint32_t *refused);

/* Places bytes of the image; placing them again costs nothing. False once past the limit. */
bool sc_memory_load_image(struct sc_memory *memory, uint32_t address, const void *bytes,
                          size_t size);

/* Places bytes that count as written only when the guest first uses their unit. */
void sc_memory_preset(struct sc_memory *memory, uint32_t address, const void *bytes, size_t size);

/* Zeroes what was written in a range of whole units, without counting it. */
void sc_memory_clear(struct sc_memory *memory, uint32_t address, uint32_t size);

/* True if the unit at `address` counts in written_bytes. */
bool sc_memory_unit_was_written(const struct sc_memory *memory, uint32_t address);

/* True if the guest has written any of these bytes within a code range. */
bool sc_memory_code_was_written(const struct sc_memory *memory, uint32_t address, uint32_t size);

/* An instruction's access of 1, 2 or 4 bytes at any alignment. A refused one may be repeated. */
enum sc_access sc_memory_load(struct sc_memory *memory, uint32_t address, uint32_t width,
                              uint32_t *value);
enum sc_access sc_memory_store(struct sc_memory *memory, uint32_t address, uint32_t width,
                               uint32_t value);

/* Copies that ignore ports and read unwritten bytes as zero. `*refused` gets a bad address. */
enum sc_access sc_memory_read(struct sc_memory *memory, uint32_t address, void *bytes, size_t size,
                              uint32_t *refused);
enum sc_access sc_memory_write(struct sc_memory *memory, uint32_t address, const void *bytes,
                               size_t size, uint32_t *refused);

#endif
