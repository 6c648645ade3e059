/* The most urgent task: takes samples from the sensor's interrupt, filters them, fills windows. */
#include "board.h"
#include "motor.h"
#include "node.h"
#include "switch_cost.h"

enum {
    SAMPLE_TICKS = TICK_HZ / SAMPLE_HZ,
    SENSOR_TIMEOUT_TICKS = 5 * SAMPLE_TICKS,
    BACKLOG = 256,
    FULL_SCALE = 4000,
};

static uint32_t backlog[BACKLOG];
static struct queue raw_samples = {.items = backlog, .capacity = BACKLOG};
static uint32_t model_tick;
volatile uint32_t lost_samples;
bool has_sensor;

void on_external_interrupt(uint32_t source)
{
    if (source == SENSOR_SOURCE && !queue_send_from_interrupt(&raw_samples, SENSOR_DATA))
        lost_samples++;
}

/* Only an interrupt shows that there is a sensor: without one, its address would fault. */
static void find_sensor(void)
{
    PLIC_PRIORITY(SENSOR_SOURCE) = 1;
    PLIC_ENABLE = 1 << SENSOR_SOURCE;
    PLIC_THRESHOLD = 0;
    uint32_t unsettled;
    has_sensor = queue_receive(&raw_samples, &unsettled, SENSOR_TIMEOUT_TICKS);
    if (!has_sensor) {
        PLIC_ENABLE = 0;
        motor_start(options.seed);
        model_tick = kernel_figures.ticks;
    }
}

static int32_t next_sample(void)
{
    if (!has_sensor) {
        sleep_until(model_tick += SAMPLE_TICKS);
        return motor_sample();
    }
    uint32_t word;
    queue_receive(&raw_samples, &word, FOREVER);
    int32_t sample = (int32_t)word;
    return sample > FULL_SCALE ? FULL_SCALE : sample < -FULL_SCALE ? -FULL_SCALE : sample;
}

/* Takes away gravity and drift, by a mean that follows the samples in 256ths. */
static int32_t high_pass(int32_t *mean, int32_t sample)
{
    *mean += (sample * 256 - *mean) / 32;
    return sample - *mean / 256;
}

void sample_task(void)
{
    static struct window buffers[BUFFERS];
    if (options.figures)
        switch_cost_measure();
    find_sensor();
    int32_t mean = 256 * next_sample();
    for (uint32_t number = 0;; number++) {
        struct window *window = &buffers[number % BUFFERS];
        for (int i = 0; i < WINDOW; i++)
            window->samples[i] = (int16_t)high_pass(&mean, next_sample());
        queue_send(&windows, (uint32_t)window);
    }
}
