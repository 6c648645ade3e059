/* The time that bytes take on a modelled link, in whole nanoseconds. See docs/links.md. */
#ifndef SC_MEASURE_LINK_H
#define SC_MEASURE_LINK_H

#include <stdbool.h>
#include <stdint.h>

#include "shared/base/failure.h"

struct sc_link {
    char name[48];          /* a preset, or RATE,RTT */
    uint64_t rate_bps;      /* 0: bytes take no time */
    uint64_t round_trip_ns; /* of an exchange, beside its time on the air */
    uint32_t frame_bytes;   /* the most payload in a frame; 0: a message is one frame */
    uint32_t header_bytes;  /* added to each frame */
    uint32_t bits_per_byte;
};

/* Which frames of one device are lost. All zeros loses none. */
struct sc_link_loss {
    uint64_t ppm; /* below one million */
    uint64_t seed;
    uint64_t device;
    uint64_t next_frame; /* counts every frame sent, lost ones too */
};

/* The time of an exchange. A shared channel is busy for `air_ns` only. */
struct sc_link_time {
    uint64_t air_ns;
    uint64_t latency_ns;
};

/* Reads a preset's name or `RATE,RTT`. */
int sc_link_parse(const char *text, struct sc_link *link, struct sc_failure *failure);
/* The default link, `paper`. */
struct sc_link sc_link_default(void);

/* The time on the air of one message of up to 1 GB, with its frames' headers. */
static inline uint64_t sc_link_air_ns(const struct sc_link *link, uint64_t bytes)
{
    if (!link->rate_bps)
        return 0;
    if (link->frame_bytes)
        bytes += (bytes + link->frame_bytes - 1) / link->frame_bytes * link->header_bytes;
    return (bytes * link->bits_per_byte * 1000000000 + link->rate_bps / 2) / link->rate_bps;
}

/* The time of a request and its reply, when nothing is lost. */
static inline uint64_t sc_link_exchange_ns(const struct sc_link *link, uint64_t up_bytes,
                                           uint64_t down_bytes)
{
    return link->round_trip_ns + sc_link_air_ns(link, up_bytes) + sc_link_air_ns(link, down_bytes);
}

/* The time to ask for `bytes` once and receive them. */
uint64_t sc_link_download_ns(const struct sc_link *link, uint64_t bytes);

/* Whether that frame is lost: a pure function of the seed, the device and the frame's number. */
bool sc_link_frame_lost(const struct sc_link_loss *loss, uint64_t frame);
/* The time of an exchange in which each lost frame is sent again a round trip later. With no
 * loss its parts add up to sc_link_exchange_ns. */
struct sc_link_time sc_link_lossy_exchange(const struct sc_link *link, struct sc_link_loss *loss,
                                           uint64_t up_bytes, uint64_t down_bytes);

#endif
