#include "client/device/partition_set.h"

#include <stdlib.h>

#include "shared/base/alloc.h"

enum {
    FIRST_SLOTS = 64
};

static bool insert(struct sc_partition_set *set, uint32_t guest_address, uint16_t bytes)
{
    uint32_t hash = guest_address * 0x9e3779b1u;
    uint32_t slot = (uint32_t)((uint64_t)hash * set->slots >> 32);
    for (; set->sizes[slot]; slot = slot + 1 < set->slots ? slot + 1 : 0) {
        if (set->addresses[slot] == guest_address && set->sizes[slot] == bytes)
            return false;
    }
    set->addresses[slot] = guest_address;
    set->sizes[slot] = bytes;
    set->count++;
    return true;
}

static void grow(struct sc_partition_set *set)
{
    struct sc_partition_set old = *set;
    set->count = 0;
    set->slots = SC_MAX(old.slots + old.slots / 2, FIRST_SLOTS);
    set->addresses = sc_alloc(set->slots, sizeof *set->addresses);
    set->sizes = sc_alloc(set->slots, sizeof *set->sizes);
    for (uint32_t slot = 0; slot < old.slots; slot++) {
        if (old.sizes[slot])
            insert(set, old.addresses[slot], old.sizes[slot]);
    }
    sc_partition_set_free(&old);
}

bool sc_partition_set_add(struct sc_partition_set *set, uint32_t guest_address, uint16_t bytes)
{
    if (set->count >= set->slots - set->slots / 5)
        grow(set);
    return insert(set, guest_address, bytes);
}

void sc_partition_set_free(struct sc_partition_set *set)
{
    free(set->addresses);
    free(set->sizes);
    *set = (struct sc_partition_set){0};
}
