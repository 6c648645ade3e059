#include "planner/respond/miss_predictor.h"

#include <stdlib.h>

#include "shared/base/index_map.h"

enum {
    CACHE_BYTES_PER_SLOT = 32,
    MOST_SLOTS = 2048,
    SURE = 2, /* the confidence at which a successor is predicted */
    MOST_CONFIDENCE = 5,
    MISTAKE_PENALTY = 3,
    MOST_UNCHECKED_USES = 6,
};

struct sc_successor {
    uint32_t guest_address, next_guest_address;
    uint8_t confidence, uses;
};

void sc_miss_predictor_init(struct sc_miss_predictor *predictor, uint32_t cache_bytes)
{
    uint32_t slots = SC_MIN(cache_bytes / CACHE_BYTES_PER_SLOT, MOST_SLOTS);
    *predictor = (struct sc_miss_predictor){sc_alloc(slots, sizeof *predictor->table), slots, 0};
}

void sc_miss_predictor_free(struct sc_miss_predictor *predictor)
{
    free(predictor->table);
}

static struct sc_successor *successor_of_last(const struct sc_miss_predictor *predictor)
{
    return &predictor->table[sc_slot_of(predictor->last_guest_address, predictor->slots)];
}

void sc_miss_predictor_note(struct sc_miss_predictor *predictor, uint32_t guest_address)
{
    if (!predictor->slots)
        return;
    struct sc_successor *successor = successor_of_last(predictor);
    if (successor->guest_address == predictor->last_guest_address &&
        successor->next_guest_address == guest_address)
        successor->confidence = (uint8_t)SC_MIN(successor->confidence + 1, MOST_CONFIDENCE);
    else if (successor->guest_address != predictor->last_guest_address && successor->confidence > 1)
        successor->confidence--;
    else if (successor->confidence > MISTAKE_PENALTY)
        successor->confidence -= MISTAKE_PENALTY;
    else
        *successor = (struct sc_successor){predictor->last_guest_address, guest_address, 1, 0};
    predictor->last_guest_address = guest_address;
}

bool sc_miss_predictor_predict(struct sc_miss_predictor *predictor, uint32_t *guest_address)
{
    if (!predictor->slots)
        return false;
    struct sc_successor *successor = successor_of_last(predictor);
    if (successor->guest_address != predictor->last_guest_address || successor->confidence < SURE)
        return false;
    /* The surer the prediction, the longer it goes unchecked. */
    if (++successor->uses > (successor->confidence == MOST_CONFIDENCE ? MOST_UNCHECKED_USES : 1)) {
        successor->uses = 0;
        return false;
    }
    *guest_address = predictor->last_guest_address = successor->next_guest_address;
    return true;
}
