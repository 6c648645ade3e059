#include "diagnose.h"

#include <math.h>
#include <stdlib.h>

enum {
    IMPULSIVE_KURTOSIS = 400,
    NOISE_FLOOR = 12,
    SHORTEST_KNOCK_LAG = 8,
};

void learn_baseline(const struct features learned[LEARNING_WINDOWS], struct baseline *baseline)
{
    for (int band = 0; band < BANDS; band++) {
        float mean = 0, spread = 0;
        for (int i = 0; i < LEARNING_WINDOWS; i++) {
            float level = (float)learned[i].bands[band], step = level - mean;
            mean += step / (float)(i + 1);
            spread += step * (level - mean);
        }
        float deviation = sqrtf(spread / (LEARNING_WINDOWS - 1));
        baseline->means[band] = lrintf(mean);
        baseline->limits[band] = lrintf(fmaxf(2 * mean, mean + 6 * deviation)) + NOISE_FLOOR;
    }
}

/* How far from the middle of three points a parabola through them has its top. */
static float top_offset(float before, float middle, float after)
{
    float bend = before - 2 * middle + after;
    return bend < 0 ? (before - after) / (2 * bend) : 0;
}

static float tone_frequency(const uint16_t spectrum[BINS], uint32_t bin)
{
    float offset = 0;
    if (bin + 1 < BINS)
        offset = top_offset(logf((float)(spectrum[bin - 1] + 1)), logf((float)(spectrum[bin] + 1)),
                            logf((float)(spectrum[bin + 1] + 1)));
    return ((float)bin + offset) * SAMPLE_HZ / WINDOW;
}

/* The rate of knocks: the lag at which the envelope of the fast part is most like itself. */
static float knock_frequency(const struct window *window)
{
    const int16_t *samples = window->samples;
    int16_t envelope[WINDOW - 2];
    float likeness[BINS + 1];
    for (int i = 0; i < WINDOW - 2; i++)
        envelope[i] = (int16_t)(abs(samples[i] - 2 * samples[i + 1] + samples[i + 2]) / 8);
    for (int lag = 0; lag <= BINS; lag++) {
        int32_t sum = 0;
        for (int i = lag; i < WINDOW - 2; i++)
            sum += envelope[i] * envelope[i - lag];
        likeness[lag] = (float)sum;
    }
    int best = SHORTEST_KNOCK_LAG;
    for (int lag = best; lag < BINS; lag++)
        if (likeness[lag] > likeness[best])
            best = lag;
    return SAMPLE_HZ /
           ((float)best + top_offset(likeness[best - 1], likeness[best], likeness[best + 1]));
}

void diagnose(const struct baseline *baseline, const uint16_t spectrum[BINS], struct message *alarm)
{
    static const char *const causes[BANDS] = {"imbalance", "misalignment", "looseness", "friction"};
    const struct features *features = &alarm->features;
    int worst = 0;
    float rises[BANDS];
    for (int band = 0; band < BANDS; band++) {
        rises[band] =
            20 * log10f(((float)features->bands[band] + 1.0f) / (float)(baseline->means[band] + 1));
        if (rises[band] > rises[worst])
            worst = band;
    }
    alarm->rise_db = rises[worst];
    if (features->kurtosis > IMPULSIVE_KURTOSIS) {
        alarm->text = "bearing";
        alarm->frequency_hz = knock_frequency(&alarm->window);
    } else {
        alarm->text = causes[worst];
        alarm->frequency_hz = tone_frequency(spectrum, features->strongest_bin);
    }
}
