#include "shared/measure/link.h"

#include <stdio.h>
#include <string.h>

#include "shared/base/alloc.h"
#include "shared/cli/values.h"
#include "shared/cli/words.h"

#define MICROSECONDS UINT64_C(1000)
#define MILLISECONDS UINT64_C(1000000)
#define LONGEST_ROUND_TRIP_NS (86400 * SC_NS_PER_SECOND)

/* docs/links.md derives each figure. */
static const struct sc_link presets[] = {
    /* name, rate, round trip, frame, header, bits in a byte */
    {"paper", 106000, 20 * MILLISECONDS, 0, 0, 8},
    {"802.15.4", 250000, 3968 * MICROSECONDS, 116, 17, 8},
    {"ble", 1000000, 30 * MILLISECONDS, 247, 14, 8},
    {"nb-iot", 26000, 300 * MILLISECONDS, 80, 5, 8},
    {"lora", 5470, 1000 * MILLISECONDS, 222, 26, 8},
    {"uart", 115200, 0, 0, 0, 10},
    {"none", 0, 0, 0, 0, 8},
};

struct sc_link sc_link_default(void)
{
    return presets[0];
}

static int parse_custom(const struct sc_words *parts, struct sc_link *link,
                        struct sc_failure *failure)
{
    *link = (struct sc_link){.bits_per_byte = 8};
    if (parts->count != 2)
        return sc_fail(failure, "a custom link is RATE,RTT; write for example 9600bps,150ms");
    if (sc_parse_rate(parts->items[0], &link->rate_bps, failure) < 0 ||
        sc_parse_time(parts->items[1], &link->round_trip_ns, failure) < 0)
        return sc_fail(failure, "%s, as in 9600bps,150ms", failure->message);
    if (link->round_trip_ns > LONGEST_ROUND_TRIP_NS)
        return sc_fail(failure, "the round trip is past the limit of 24h; write for example "
                                "9600bps,150ms");
    snprintf(link->name, sizeof link->name, "%s,%s", parts->items[0], parts->items[1]);
    return 0;
}

int sc_link_parse(const char *text, struct sc_link *link, struct sc_failure *failure)
{
    if (strchr(text, ',')) {
        struct sc_words parts = sc_words_split_list(text);
        int status = parse_custom(&parts, link, failure);
        sc_words_free(&parts);
        return status;
    }
    const char *names[SC_COUNT(presets) + 1] = {0};
    for (size_t i = 0; i < SC_COUNT(presets); i++)
        names[i] = presets[i].name;
    int index = sc_parse_name(text, names, failure);
    if (index < 0)
        return sc_fail(failure, "%s, or give RATE,RTT such as 9600bps,150ms", failure->message);
    *link = presets[index];
    return 0;
}

uint64_t sc_link_download_ns(const struct sc_link *link, uint64_t bytes)
{
    return sc_link_exchange_ns(link, 0, bytes);
}

/* One step of SplitMix64 (Steele, Lea and Flood). */
static uint64_t scramble(uint64_t value)
{
    value += UINT64_C(0x9e3779b97f4a7c15);
    value = (value ^ value >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    value = (value ^ value >> 27) * UINT64_C(0x94d049bb133111eb);
    return value ^ value >> 31;
}

bool sc_link_frame_lost(const struct sc_link_loss *loss, uint64_t frame)
{
    uint64_t draw = scramble(scramble(scramble(loss->seed) ^ loss->device) ^ frame);
    return draw % SC_PPM_WHOLE < SC_MIN(loss->ppm, SC_PPM_WHOLE - 1);
}

static void resend_lost_frames(const struct sc_link *link, struct sc_link_loss *loss,
                               uint64_t bytes, struct sc_link_time *time)
{
    while (bytes) {
        uint64_t payload = link->frame_bytes ? SC_MIN(bytes, link->frame_bytes) : bytes;
        if (sc_link_frame_lost(loss, loss->next_frame++)) {
            time->air_ns += sc_link_air_ns(link, payload);
            time->latency_ns += link->round_trip_ns;
        } else {
            bytes -= payload;
        }
    }
}

struct sc_link_time sc_link_lossy_exchange(const struct sc_link *link, struct sc_link_loss *loss,
                                           uint64_t up_bytes, uint64_t down_bytes)
{
    struct sc_link_time time = {
        .air_ns = sc_link_air_ns(link, up_bytes) + sc_link_air_ns(link, down_bytes),
        .latency_ns = link->round_trip_ns,
    };
    if (loss->ppm) {
        resend_lost_frames(link, loss, up_bytes, &time);
        resend_lost_frames(link, loss, down_bytes, &time);
    }
    return time;
}
