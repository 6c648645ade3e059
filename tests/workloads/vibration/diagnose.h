/* What runs only after learning and at an alarm, in software floating point. */
#ifndef VIBRATION_DIAGNOSE_H
#define VIBRATION_DIAGNOSE_H

#include "node.h"

enum {
    LEARNING_WINDOWS = 8
};

/* The level of each band in a healthy motor, and the level that raises an alarm. */
struct baseline {
    uint32_t means[BANDS], limits[BANDS];
};

void learn_baseline(const struct features learned[LEARNING_WINDOWS], struct baseline *baseline);
/* Fills in the cause, frequency and rise of an alarm that has its window and features. */
void diagnose(const struct baseline *baseline, const uint16_t spectrum[BINS],
              struct message *alarm);

#endif
