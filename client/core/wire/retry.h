/* When a board that waits for its replies connects again, and when it gives up. */
#ifndef SC_CORE_WIRE_RETRY_H
#define SC_CORE_WIRE_RETRY_H

#include <stdbool.h>

#include "client/core/port/config.h"

/* Connections in a row that may end in a bad tag or a malformed reply before giving up. */
enum {
    SC_CORE_MAX_BAD_REPLIES = 5
};

/* Zeros at the start of each exchange. */
struct sc_retries {
    uint32_t attempts, bad_replies;
};

/* If `status` is an error that a new connection may cure, makes one. Returns whether it did. */
bool sc_retry(struct sc_retries *retries, const struct sc_config *config, int status);

#endif
