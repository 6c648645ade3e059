/*
 * The client with a data cache, for firmware that is built with SC_CORE_DATA. These take the place
 * of sc_client_start() and come before sc_client_trap(). `x` is the guest's 32 registers.
 */
#ifndef SC_CORE_SOFTCACHE_DATA_H
#define SC_CORE_SOFTCACHE_DATA_H

#include "client/core/port/data_config.h"
#include "client/core/softcache.h"

/* Connects. The claim callback must pass every extent to sc_client_data_claim() too. */
int sc_client_data_start(const struct sc_config *config, const struct sc_data_config *data,
                         sc_device_address *pc);
int sc_client_data_claim(uint32_t kind, sc_guest_address address, uint32_t bytes);

/* Once the guest's sp is set: loads the pins and the stack, and changes gp and sp. */
int sc_client_data_enter(uint32_t *x);

/* Like sc_client_trap(). Returns SC_ERR_NOT_EXIT if the word at `*pc` is not the data cache's. */
int sc_client_data_trap(uint32_t *x, sc_device_address *pc);

/*
 * For system calls: sets `*at` to where the guest's byte is until the next call. Returns how many
 * of the guest's bytes lie in a row there, or an error.
 */
int32_t sc_client_data_reach(sc_guest_address address, bool is_write, uint8_t **at);

/* After an error: the server's reason, or NULL if it gave none. */
const char *sc_client_data_refusal(void);

#endif
