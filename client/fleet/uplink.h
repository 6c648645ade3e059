/* A member's link to the server: connecting with back-off, sending, and timing out. */
#ifndef SC_FLEET_UPLINK_H
#define SC_FLEET_UPLINK_H

#include "client/fleet/member.h"

enum {
    SC_UPLINK_TICK_MS = 100
};

/* Connects again, at once or after a pause; or ends the member once --retry-for has passed. */
void sc_uplink_connect(struct sc_member *member);

/* Sends the device's request, or tells it that the connection is lost. */
void sc_uplink_send(struct sc_member *member);

/* Returns true if the member now waits; else the device has been told of a lost connection. */
bool sc_uplink_await_reply(struct sc_member *member);

/* Ends the connection for an outage or a reboot, which is no reason to back off. */
void sc_uplink_cut(struct sc_member *member);

/* Stops reading, or goes on. */
void sc_uplink_hold(struct sc_member *member, bool holds);

/* For --realtime: reads the reply in small pieces, and only while `may_read`. */
void sc_uplink_pace(struct sc_member *member, bool may_read);

/*
 * Call it every SC_UPLINK_TICK_MS. Silence is measured in ticks, and the loop polls between any
 * two, so a busy or suspended client never blames the server.
 */
void sc_uplink_tick(struct sc_member *member);

#endif
