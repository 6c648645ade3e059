/* The least urgent task: turns messages into packets. */
#include <stdio.h>

#include "board.h"
#include "packet.h"
#include "switch_cost.h"

static void begin(char kind, const struct message *message)
{
    packet_begin(kind);
    packet_add_number(message->window_number);
}

static void add_bands(const struct features *features)
{
    for (int band = 0; band < BANDS; band++)
        packet_add_number(features->bands[band]);
}

static void add_features(const struct features *features)
{
    packet_add_number(features->rms);
    packet_add_number(features->peak);
    packet_add_number(features->crest);
    packet_add_number(features->kurtosis);
    add_bands(features);
}

static void add_alarm(const struct message *alarm)
{
    char text[48];
    snprintf(text, sizeof text, "%s,%.1f,%+.1f", alarm->text, printf_float(alarm->frequency_hz),
             printf_float(alarm->rise_db));
    packet_add_text(text);
    packet_add_waveform(&alarm->window);
}

static void report_figures(void)
{
    struct kernel_figures figures = kernel_figures;
    packet_begin('F');
    packet_add_number(figures.ticks);
    packet_add_number(figures.switches);
    packet_add_number(figures.worst_lateness / (MTIME_HZ / 1000000));
    packet_add_number(figures.late_ticks);
    packet_add_number(switch_cost);
    packet_add_number(lost_samples);
    packet_add_number(4 * kernel_spare_stack());
    packet_end();
}

static void report(const struct message *message)
{
    switch (message->kind) {
    case MESSAGE_HELLO:
        begin('H', message);
        packet_add_text(message->text);
        break;
    case MESSAGE_SUMMARY:
        begin('S', message);
        add_features(&message->features);
        break;
    case MESSAGE_BASELINE:
        begin('B', message);
        add_bands(&message->features);
        break;
    case MESSAGE_ALARM:
        begin('A', message);
        add_alarm(message);
        break;
    case MESSAGE_STATE:
        begin('M', message);
        packet_add_text(message->text);
        break;
    case MESSAGE_END:
        if (options.figures)
            report_figures();
        board_power_off(0);
    }
    packet_end();
}

void report_task(void)
{
    if (options.figures)
        switch_cost_be_preempted();
    for (;;) {
        uint32_t item;
        queue_receive(&messages, &item, FOREVER);
        report((const struct message *)item);
    }
}
