/* What only a device with a store is sent: which release to run, and the pieces of its start. */
#ifndef SC_SERVER_STORE_SERVICE_H
#define SC_SERVER_STORE_SERVICE_H

#include "server/connection.h"

/*
 * Answers the hello of a connection whose slot and image are set, and gives it a responder. Returns
 * false, and does nothing, if the device is to get an ordinary welcome.
 */
bool sc_offer_release(struct sc_connection *connection, sc_bytes *output);

bool sc_start_piece_is_wanted(const struct sc_connection *connection,
                              const Sc__Wire__Request *request);
void sc_send_start_piece(struct sc_connection *connection, uint32_t offset, sc_bytes *output);

#endif
