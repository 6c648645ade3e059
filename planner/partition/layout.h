/* One way to cut a guest into partitions. No address is an entry of two of them. */
#ifndef SC_PARTITION_LAYOUT_H
#define SC_PARTITION_LAYOUT_H

#include "planner/partition/partition.h"

enum sc_partition_kind {
    SC_KIND_BLOCK,
    SC_KIND_FRAGMENT,
    SC_KIND_FUNCTION,
    SC_KIND_REGION,
    SC_KIND_COUNT,
};

extern const char *const sc_partition_kind_names[SC_KIND_COUNT];

/* SC_KIND_COUNT if there is no such kind. */
enum sc_partition_kind sc_partition_kind_named(const char *name);

/* A piece of a partition. */
struct sc_place {
    uint32_t partition, piece;
};

/* An address that no partition lists gets a fragment on demand, of at most `max_bytes`. */
struct sc_layout {
    struct sc_translator translator;
    enum sc_partition_kind kind;
    uint32_t max_bytes;
    SC_ARRAY(struct sc_partition *) partitions;
    size_t pinned_count; /* the user's pins come first */
    SC_ARRAY(struct sc_place) places;
    struct sc_index_map entries, inner_pieces; /* from guest addresses to `places` */
    uint32_t users;
};

struct sc_layout *sc_layout_new(struct sc_translator translator, enum sc_partition_kind kind,
                                uint32_t max_bytes);

/* Adds a user. Each user, the maker too, calls sc_layout_release() once. Not thread-safe. */
struct sc_layout *sc_layout_share(struct sc_layout *layout);
void sc_layout_release(struct sc_layout *layout);

/* Takes the partition, and gives it its id. Returns false if one of its entries was taken. */
bool sc_layout_add(struct sc_layout *layout, struct sc_partition *partition);

/* The entry for an address, or NULL. */
const struct sc_place *sc_layout_entry(const struct sc_layout *layout, sc_guest_address address);

/* The entry, or else the ordinary piece, that starts at an address, or NULL. */
const struct sc_place *sc_layout_piece(const struct sc_layout *layout, sc_guest_address address);

/* The partition for an address that has no entry, or NULL if no code is there. Free it. */
struct sc_partition *sc_layout_on_demand(const struct sc_layout *layout, sc_guest_address address);

/* The partition for any address, or NULL. If it was made on demand, so is `*made`: free that. */
const struct sc_partition *sc_layout_resolve(const struct sc_layout *layout,
                                             sc_guest_address address, struct sc_partition **made);

#endif
