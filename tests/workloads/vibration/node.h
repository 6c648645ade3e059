/* A vibration monitor on a motor. Its tasks form a line: sample, analyse, report. */
#ifndef VIBRATION_NODE_H
#define VIBRATION_NODE_H

#include "kernel.h"

enum {
    SAMPLE_HZ = 250,
    WINDOW = 64,
    BINS = WINDOW / 2,
    BANDS = 4,
    QUEUE_LENGTH = 2,
    /* A sender fills these in turn: its own, the receiver's, and those in the queue. */
    BUFFERS = QUEUE_LENGTH + 2,
};

extern struct options {
    uint32_t windows, seed, figures;
} options;

/* Filtered samples, in thousandths of g. */
struct window {
    int16_t samples[WINDOW];
};

struct features {
    uint32_t rms, peak;
    uint32_t crest, kurtosis; /* in hundredths */
    uint32_t strongest_bin;
    uint32_t bands[BANDS];
};

struct message {
    enum {
        MESSAGE_HELLO,
        MESSAGE_SUMMARY,
        MESSAGE_BASELINE,
        MESSAGE_ALARM,
        MESSAGE_STATE,
        MESSAGE_END,
    } kind;
    uint32_t window_number;
    const char *text;
    struct features features;
    float frequency_hz, rise_db;
    struct window window;
};

/* They carry pointers to windows and to messages. */
extern struct queue windows, messages;

void sample_task(void);
void analyse_task(void);
void report_task(void);

/* Both are the sample task's. */
extern volatile uint32_t lost_samples;
extern bool has_sensor;

#endif
