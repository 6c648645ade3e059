/*
 * The victim policy's packed partitions, as a row of records:
 * | address | halfwords in all, listed | bytes in the rest | entries | packed code |
 * The first three are varints; the address is zigzag halfwords from that of the record before.
 */
#ifndef SC_POLICIES_VICTIM_STORE_H
#define SC_POLICIES_VICTIM_STORE_H

#include "shared/cache/policies/policy.h"

struct sc_victim {
    sc_guest_address guest_address;
    uint32_t bytes; /* as a partition, header included */
    uint32_t entries_bytes;
    const uint8_t *rest; /* the entries, then the packed code */
};

/*
 * Writes a detached partition as a record at the offset `at`, no higher than its own, and returns
 * the record's end. If the record would overtake the code that it is made from, nothing is written.
 * `previous` is the address of the record before, and becomes that of this one.
 */
sc_cache_offset sc_victim_write(const struct sc_manager *manager, sc_cache_offset partition,
                                sc_cache_offset at, sc_guest_address *previous);

/* Finds the record that has an entry for a guest address. */
bool sc_victim_find(const struct sc_manager *manager, sc_guest_address guest_address,
                    struct sc_victim *victim);

/* Writes a record's entries and code after the header at `partition`. */
void sc_victim_read(const struct sc_manager *manager, const struct sc_victim *victim,
                    sc_cache_offset partition);

#endif
