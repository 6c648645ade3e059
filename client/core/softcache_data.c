#include "client/core/softcache_data.h"

#include <stddef.h>

#include "client/core/data/dcache.h"
#include "client/core/exchange.h"

/* The RV32 library is compiled as a whole program, which hides every other function. */
#define EXPORTED __attribute__((used))

static struct sc_dcache data_client;

static int receive_data(void)
{
    return sc_dcache_receive(&data_client);
}

static int hello_for_data(void)
{
    return sc_dcache_hello(&data_client);
}

/* Whether the step that gave `*status` should be taken again. */
static bool must_repeat(int *status)
{
    if (!*status)
        return false;
    *status = sc_finish_exchange(data_client.core->config, *status, receive_data, hello_for_data);
    return !*status;
}

EXPORTED int sc_client_data_start(const struct sc_config *config, const struct sc_data_config *data,
                                  uint32_t *pc)
{
    struct sc_core *core = sc_client_core();
    int error = sc_core_init(core, config);
    if (!error)
        error = sc_dcache_init(&data_client, core, data);
    return sc_client_finish_step(error ? error : sc_core_hello(core), pc);
}

EXPORTED int sc_client_data_claim(uint32_t kind, uint32_t address, uint32_t bytes)
{
    return sc_dcache_claim(&data_client, kind, address, bytes);
}

EXPORTED int sc_client_data_enter(uint32_t *x)
{
    int status;
    do
        status = sc_dcache_start(&data_client, x);
    while (must_repeat(&status));
    return status;
}

EXPORTED int sc_client_data_trap(uint32_t *x, uint32_t *pc)
{
    const struct sc_config *config = data_client.core->config;
    uint32_t offset = *pc - config->cache_address;
    int status = SC_ERR_NOT_EXIT;
    if (offset > sc_tcache_end(&data_client.core->tcache) - SC_EXIT_BYTES)
        return status;
    do
        status = sc_dcache_trap(&data_client, sc_load32(config->cache + offset), x, pc);
    while (must_repeat(&status));
    return status;
}

EXPORTED int32_t sc_client_data_reach(uint32_t address, bool is_write, uint8_t **at)
{
    uint32_t block_bytes = data_client.layout.block_bytes;
    int status;
    do
        status = sc_dcache_reach(&data_client, address, is_write, at);
    while (must_repeat(&status));
    if (!*at)
        *at = (uint8_t *)(uintptr_t)address;
    return status ? status : (int32_t)(block_bytes - (address & (block_bytes - 1)));
}

EXPORTED const char *sc_client_data_refusal(void)
{
    return data_client.is_refused ? data_client.refusal : NULL;
}
