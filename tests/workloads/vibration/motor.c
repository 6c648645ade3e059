#include "motor.h"

#include "node.h"

enum {
    GRAVITY = 1000,
    SHAFT_STEP = 6370, /* 65536ths of a turn in a sample: 24.3 Hz */
    KNOCK_SAMPLES = 23,
    /* The windows at which the motor's troubles begin. They come again every 35 minutes. */
    IMBALANCE = 16,
    MISALIGNMENT = 24,
    WORN_BEARING = 32,
    STOP = 40,
    TROUBLE_WINDOWS = 4,
    CYCLE_WINDOWS = 8192,
};

static uint32_t noise, count;
static int32_t ringing;

void motor_start(uint32_t seed)
{
    noise = seed;
}

/* Two parabolas stand in for a sine. */
static int32_t wave(uint32_t phase, int32_t amplitude)
{
    int32_t x = (int16_t)phase;
    return (x * (32768 - (x < 0 ? -x : x)) >> 14) * amplitude >> 14;
}

static bool is_during(uint32_t trouble)
{
    return count / WINDOW % CYCLE_WINDOWS - trouble < TROUBLE_WINDOWS;
}

int32_t motor_sample(void)
{
    noise = noise * 1664525 + 1013904223;
    int32_t sample = GRAVITY + ((int32_t)noise >> 28);
    if (is_during(WORN_BEARING) && count % KNOCK_SAMPLES == 0)
        ringing = 1100;
    ringing = -ringing / 2;
    if (!is_during(STOP)) {
        uint32_t phase = count * SHAFT_STEP;
        sample += wave(phase, is_during(IMBALANCE) ? 420 : 110) +
                  wave(2 * phase + 9000, is_during(MISALIGNMENT) ? 300 : 30) + ringing;
    }
    count++;
    return sample;
}
