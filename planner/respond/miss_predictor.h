/*
 * Learns, for one client, which miss tends to follow which. This gives companions to code that
 * training never ran, once the client has gone round it a few times.
 */
#ifndef SC_RESPOND_MISS_PREDICTOR_H
#define SC_RESPOND_MISS_PREDICTOR_H

#include <stdbool.h>
#include <stdint.h>

/* All zeros learns nothing. */
struct sc_miss_predictor {
    struct sc_successor *table; /* direct-mapped, so it may forget */
    uint32_t slots;
    uint32_t last_guest_address; /* the latest that missed, or that was predicted to */
};

void sc_miss_predictor_init(struct sc_miss_predictor *predictor, uint32_t cache_bytes);
void sc_miss_predictor_free(struct sc_miss_predictor *predictor);

/* Notes that `guest_address` missed next. */
void sc_miss_predictor_note(struct sc_miss_predictor *predictor, uint32_t guest_address);

/*
 * Gives the address that is likely to miss next, and goes on as if it had. A prediction that is
 * acted on can no longer be checked, so now and then one is withheld.
 */
bool sc_miss_predictor_predict(struct sc_miss_predictor *predictor, uint32_t *guest_address);

#endif
