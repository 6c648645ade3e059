/* What is measured in every window, in integers. */
#ifndef VIBRATION_MEASURE_H
#define VIBRATION_MEASURE_H

#include "node.h"

void measure_init(void);
/* The amplitude in each bin of SAMPLE_HZ / WINDOW. */
void spectrum_of(const struct window *window, uint16_t spectrum[BINS]);
void features_of(const struct window *window, const uint16_t spectrum[BINS],
                 struct features *features);

#endif
