#include "client/core/softcache_store.h"

#include "client/core/client.h"
#include "client/core/code/exceptions.h"
#include "client/core/store/store.h"

static struct sc_flash_store client_store;
static const struct sc_store_config *offered_store;

SC_EXPORTED void sc_client_store_offer(const struct sc_store_config *config)
{
    offered_store = config;
}

void sc_client_join_store(struct sc_core *core, uint32_t data_sizes)
{
    if (offered_store)
        sc_flash_store_init(&client_store, core, offered_store, data_sizes);
}

SC_EXPORTED enum sc_release_state sc_client_store_state(void)
{
    return (enum sc_release_state)client_store.state;
}

SC_EXPORTED enum sc_store_lack sc_client_store_lack(sc_guest_address *address)
{
    const struct sc_core *core = sc_client_core();
#if SC_CORE_DATA
    *address = client_store.hooks.lacked_block;
    if (client_store.hooks.lacks_block)
        return SC_STORE_LACKS_DATA;
#endif
    *address = core->wanted;
    return sc_exception_is_asked(core) ? SC_STORE_LACKS_PLACE : SC_STORE_LACKS_CODE;
}
