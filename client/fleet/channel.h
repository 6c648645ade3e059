/*
 * One radio channel for all devices, given out in the order of virtual time and then of id.
 * Devices run ahead freely, but a turn is granted only once no other device can still ask for an
 * earlier one. So the result does not depend on threads or load. Any thread may call.
 */
#ifndef SC_FLEET_CHANNEL_H
#define SC_FLEET_CHANNEL_H

#include "shared/measure/link.h"

struct sc_channel;

/* Tells a device how long it stood in line. It must not call the channel. */
typedef void sc_channel_grant(void *context, uint32_t device, uint64_t queued_ns);

/* For devices 0 to `count` - 1, all at time zero. */
struct sc_channel *sc_channel_new(uint32_t count, sc_channel_grant *grant, void *context);
void sc_channel_free(struct sc_channel *channel);

/* The device will not ask for a turn before `now_ns`. */
void sc_channel_advance(struct sc_channel *channel, uint32_t device, uint64_t now_ns);

/* Asks for a turn for an exchange that starts at `now_ns`. The grant may come at once. */
void sc_channel_request(struct sc_channel *channel, uint32_t device, uint64_t now_ns,
                        struct sc_link_time time);

/*
 * Asks how long such an exchange would stand in line. The answer comes as a grant, and holds for a
 * request with the same `now_ns`, as nobody else gets a turn until the device has called again.
 */
void sc_channel_inquire(struct sc_channel *channel, uint32_t device, uint64_t now_ns);

/* The device has ended. It gets no grant after this. */
void sc_channel_leave(struct sc_channel *channel, uint32_t device);

#endif
