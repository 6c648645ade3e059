/* The middle task: measures each window, follows the motor's state, and decides what to report. */
#include "diagnose.h"
#include "measure.h"

enum {
    SUMMARY_WINDOWS = 4,
    STILL_RMS = 20,
    /* A new state must last this many windows. */
    CONFIRMATIONS = 2,
};

enum state {
    HEALTHY,
    FAULTY,
    STILL
};

static const struct window *window;
static uint32_t window_number;
static uint16_t spectrum[BINS];
static struct features features;
static struct baseline baseline;

static struct message *new_message(int kind, const char *text)
{
    static struct message buffers[BUFFERS];
    static uint32_t count;
    struct message *message = &buffers[count++ % BUFFERS];
    message->kind = kind;
    message->text = text;
    message->window_number = window_number;
    message->features = features;
    return message;
}

static void send(struct message *message)
{
    queue_send(&messages, (uint32_t)message);
}

static void learn(void)
{
    static struct features learned[LEARNING_WINDOWS];
    learned[window_number - 1] = features;
    if (window_number < LEARNING_WINDOWS)
        return;
    learn_baseline(learned, &baseline);
    struct message *message = new_message(MESSAGE_BASELINE, "");
    for (int band = 0; band < BANDS; band++)
        message->features.bands[band] = baseline.limits[band];
    send(message);
}

static enum state state_of_window(void)
{
    if (features.rms < STILL_RMS)
        return STILL;
    for (int band = 0; band < BANDS; band++)
        if (features.bands[band] > baseline.limits[band])
            return FAULTY;
    return HEALTHY;
}

static void watch(void)
{
    static enum state state, candidate;
    static uint32_t streak;
    enum state seen = state_of_window();
    streak = seen == candidate ? streak + 1 : 1;
    candidate = seen;
    if (seen == state || streak < CONFIRMATIONS)
        return;
    state = seen;
    if (state == FAULTY) {
        struct message *alarm = new_message(MESSAGE_ALARM, "");
        alarm->window = *window;
        diagnose(&baseline, spectrum, alarm);
        send(alarm);
    } else {
        send(new_message(MESSAGE_STATE, state == STILL ? "still" : "healthy"));
    }
}

void analyse_task(void)
{
    measure_init();
    do {
        uint32_t item;
        queue_receive(&windows, &item, FOREVER);
        window = (const struct window *)item;
        if (window_number++ == 0)
            send(new_message(MESSAGE_HELLO, has_sensor ? "sensor" : "model"));
        spectrum_of(window, spectrum);
        features_of(window, spectrum, &features);
        if (window_number <= LEARNING_WINDOWS)
            learn();
        else
            watch();
        if (window_number % SUMMARY_WINDOWS == 0)
            send(new_message(MESSAGE_SUMMARY, ""));
    } while (window_number != options.windows);
    send(new_message(MESSAGE_END, ""));
    for (;;)
        sleep_until(kernel_figures.ticks + TICK_HZ);
}
