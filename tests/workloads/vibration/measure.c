#include "measure.h"

#include <math.h>
#include <stdlib.h>

enum {
    FRACTION_BITS = 12,
    ONE = 1 << FRACTION_BITS
};

static int16_t cosines[WINDOW];

void measure_init(void)
{
    for (int i = 0; i < WINDOW; i++)
        cosines[i] = (int16_t)lrintf(ONE * cosf(2 * (float)M_PI * (float)i / WINDOW));
}

static uint32_t square_root(uint32_t square)
{
    uint32_t root = 0;
    for (uint32_t bit = 1 << 15; bit; bit >>= 1)
        if ((root | bit) * (root | bit) <= square)
            root |= bit;
    return root;
}

static uint32_t reversed(uint32_t index)
{
    uint32_t result = 0;
    for (uint32_t bit = 1; bit < WINDOW; bit <<= 1)
        result = result << 1 | !!(index & bit);
    return result;
}

/* A radix-2 transform of input in bit-reversed order. Each pass halves, so nothing overflows. */
static void transform(int32_t *real, int32_t *imaginary)
{
    for (int half = 1; half < WINDOW; half *= 2)
        for (int k = 0; k < half; k++) {
            int angle = k * BINS / half;
            int32_t c = cosines[angle], s = cosines[angle + WINDOW / 4];
            for (int low = k; low < WINDOW; low += 2 * half) {
                int high = low + half;
                int32_t x = (real[high] * c - imaginary[high] * s) >> FRACTION_BITS;
                int32_t y = (real[high] * s + imaginary[high] * c) >> FRACTION_BITS;
                real[high] = (real[low] - x) >> 1;
                imaginary[high] = (imaginary[low] - y) >> 1;
                real[low] = (real[low] + x) >> 1;
                imaginary[low] = (imaginary[low] + y) >> 1;
            }
        }
}

void spectrum_of(const struct window *window, uint16_t spectrum[BINS])
{
    static int32_t real[WINDOW], imaginary[WINDOW];
    for (int i = 0; i < WINDOW; i++) {
        /* A Hann window, scaled so that a sine's bin holds its amplitude. */
        real[reversed(i)] = window->samples[i] * (ONE - cosines[i]) >> (FRACTION_BITS - 1);
        imaginary[i] = 0;
    }
    transform(real, imaginary);
    for (int i = 0; i < BINS; i++)
        spectrum[i] = square_root(real[i] * real[i] + imaginary[i] * imaginary[i]);
}

static void measure_shape(const struct window *window, struct features *features)
{
    uint32_t squares = 0, peak = 0;
    uint64_t fourths = 0;
    for (int i = 0; i < WINDOW; i++) {
        uint32_t size = abs(window->samples[i]), square = size * size;
        squares += square;
        fourths += (uint64_t)square * square;
        if (size > peak)
            peak = size;
    }
    uint32_t variance = squares / WINDOW + 1;
    features->rms = square_root(variance);
    features->peak = peak;
    features->crest = 100 * peak / features->rms;
    features->kurtosis = fourths / WINDOW * 100 / variance / variance;
}

void features_of(const struct window *window, const uint16_t spectrum[BINS],
                 struct features *features)
{
    /* Around the shaft's speed, its second harmonic, its third, and the rest. */
    static const uint8_t band_ends[BANDS] = {10, 16, 24, BINS};
    measure_shape(window, features);
    int bin = 2;
    features->strongest_bin = 2;
    for (int band = 0; band < BANDS; band++) {
        uint32_t power = 0;
        for (; bin < band_ends[band]; bin++) {
            power += spectrum[bin] * spectrum[bin];
            if (spectrum[bin] > spectrum[features->strongest_bin])
                features->strongest_bin = bin;
        }
        features->bands[band] = square_root(power);
    }
}
