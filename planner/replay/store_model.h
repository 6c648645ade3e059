/* A device's store in memory, filled and searched by the device's own code. */
#ifndef SC_REPLAY_STORE_MODEL_H
#define SC_REPLAY_STORE_MODEL_H

#include "planner/respond/responder.h"
#include "shared/cache/store/log.h"
#include "shared/measure/flash.h"

struct sc_store_model {
    struct sc_nor_flash nor;
    uint8_t *memory; /* of the release, which is at the start; all after it is blank */
    const struct sc_flash *figures;
    struct sc_counters *counters;
    struct sc_release release;
    struct sc_store_log log;
    uint32_t unkept_bytes;
    uint64_t emptyings;
};

/*
 * A blank store of `store_bytes` after a device has fetched the start of the release with these
 * numbers, and booted from it. Every operation is added to `counters`.
 */
struct sc_store_model *sc_store_model_new(const struct sc_stored_plan *stored,
                                          const uint32_t numbers[SC_RELEASE_NUMBERS],
                                          uint32_t store_bytes, const struct sc_flash *figures,
                                          struct sc_counters *counters);
void sc_store_model_free(struct sc_store_model *model);

/* Adds a partition to the log. Returns false if it found no room. */
bool sc_store_model_add(struct sc_store_model *model, struct sc_parcel parcel);

/* The same as a device does it, which in time empties a log that is full. */
void sc_store_model_keep(struct sc_store_model *model, struct sc_parcel parcel);

/*
 * Looks for an address, which `wanted` holds, as a device does. If it is there, it becomes the
 * responder's delivery. Whatever is read on the way is placed in the responder's mirror.
 */
bool sc_store_model_refill(struct sc_store_model *model, struct sc_responder *responder,
                           const struct sc_partition *wanted, sc_guest_address address);

/* The usual wait for a record: one read each for some slots, the head and the body. */
uint64_t sc_store_model_refill_ns(const struct sc_flash *figures, uint32_t body_bytes);

#endif
