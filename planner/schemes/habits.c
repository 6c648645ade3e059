#include "planner/schemes/habits.h"

#include <stdlib.h>

#include "shared/base/index_map.h"

enum {
    CACHE_BYTES_PER_SLOT = 32,
    MOST_SLOTS = 2048,
    SURE = 2, /* the confidence at which a habit is acted on */
    MOST_CONFIDENCE = 5,
    MISTAKE_PENALTY = 3,
    MOST_UNCHECKED_USES = 6,
};

struct sc_habit {
    uint32_t address, follower;
    uint8_t confidence, uses;
};

void sc_habits_init(struct sc_habits *habits, uint32_t cache_bytes)
{
    uint32_t slots = SC_MIN(cache_bytes / CACHE_BYTES_PER_SLOT, MOST_SLOTS);
    *habits = (struct sc_habits){sc_alloc(slots, sizeof *habits->table), slots, 0};
}

void sc_habits_free(struct sc_habits *habits)
{
    free(habits->table);
}

static struct sc_habit *habit_of_last(const struct sc_habits *habits)
{
    return &habits->table[sc_slot_of(habits->last, habits->slots)];
}

void sc_habits_note(struct sc_habits *habits, uint32_t address)
{
    if (!habits->slots)
        return;
    struct sc_habit *habit = habit_of_last(habits);
    if (habit->address == habits->last && habit->follower == address)
        habit->confidence = (uint8_t)SC_MIN(habit->confidence + 1, MOST_CONFIDENCE);
    else if (habit->address != habits->last && habit->confidence > 1)
        habit->confidence--;
    else if (habit->confidence > MISTAKE_PENALTY)
        habit->confidence -= MISTAKE_PENALTY;
    else
        *habit = (struct sc_habit){habits->last, address, 1, 0};
    habits->last = address;
}

bool sc_habits_predict(struct sc_habits *habits, uint32_t *address)
{
    if (!habits->slots)
        return false;
    struct sc_habit *habit = habit_of_last(habits);
    if (habit->address != habits->last || habit->confidence < SURE)
        return false;
    /* The surer the habit, the longer it goes unchecked. */
    if (++habit->uses > (habit->confidence == MOST_CONFIDENCE ? MOST_UNCHECKED_USES : 1)) {
        habit->uses = 0;
        return false;
    }
    *address = habits->last = habit->follower;
    return true;
}
