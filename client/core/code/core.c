#include "client/core/code/core.h"

#include "client/core/code/linker.h"
#include "client/core/code/managed.h"
#include "client/core/code/reply.h"
#include "client/core/wire/stream.h"

/* A length, three 6-byte numbers, the version and two 9-byte fields, with room for abilities. */
enum {
    HELLO_MAX_BYTES = 48,
    MISS_MAX_BYTES = 8
};

void sc_core_notify(const struct sc_core *core, enum sc_event event, uint32_t first,
                    uint32_t second)
{
    if (SC_CORE_EVENTS && core->config->notify)
        core->config->notify(core->config->context, event, first, second);
}

int sc_core_init(struct sc_core *core, const struct sc_config *config)
{
    for (uint32_t i = 0; i < sizeof *core; i++)
        ((volatile uint8_t *)core)[i] = 0; /* volatile, or the compiler calls memset */
    core->config = config;
    core->tcache.memory = config->cache;
    core->tcache.bytes = config->cache_bytes;
    core->tcache.evicting = sc_linker_unlink;
    bool size_fits =
        config->cache_bytes >= SC_CACHE_MIN_BYTES && config->cache_bytes <= SC_CACHE_MAX_BYTES;
    return size_fits && config->cache_address % 4 == 0 ? 0 : SC_ERR_CONFIG;
}

/* Whatever an unproven reply may have set goes too. */
__attribute__((noinline)) static void forget_connection(struct sc_core *core)
{
    sc_tcache_reset(&core->tcache, 0);
    core->table = core->table_slots = core->jump_lookup = 0;
    core->extent.kind = SC_EXTENT_NONE;
    core->site = SC_SITE_NONE;
    core->phase = SC_PHASE_WELCOME;
    sc_managed_forget(core);
}

int sc_core_hello(struct sc_core *core)
{
    const struct sc_config *config = core->config;
    uint8_t message[HELLO_MAX_BYTES + SC_CORE_DATA * SC_HELLO_EXTENSION_BYTES];
    forget_connection(core);

    uint8_t *end = sc_stream_put_varint(message + 1, SC_REQUEST_VERSION, SC_PROTOCOL_VERSION);
    end = sc_stream_put_varint(end, SC_REQUEST_CACHE_BYTES, config->cache_bytes);
    if (config->ram_bytes) {
        end = sc_stream_put_varint(end, SC_REQUEST_RAM_START, config->ram_start);
        end = sc_stream_put_varint(end, SC_REQUEST_RAM_BYTES, config->ram_bytes);
    }
    if (SC_POLICIES)
        end = sc_stream_put_varint(end, SC_REQUEST_ABILITIES, SC_POLICIES);
    end = sc_managed_put_l2(core, end);
    if (core->started)
        end = sc_stream_put_fixed64(end, SC_REQUEST_PROGRAM, core->program);
    if (config->key) {
        *end++ = SC_REQUEST_NONCE << 3 | SC_WIRE_FIXED64;
        config->make_nonce(config->context, end);
        end += SC_NONCE_BYTES;
        sc_stream_open(core);
        core->phase = SC_PHASE_CHALLENGE;
    }
#if SC_CORE_DATA
    if (core->extension) {
        core->extension->lacks_welcome = false;
        end = core->extension->extend_hello(core->extension, end);
    }
#endif
    return sc_stream_send(core, message, end);
}

static int link_or_request(struct sc_core *core)
{
    sc_managed_recall(core);
    if (sc_linker_link(core))
        return 0;
#if SC_CORE_DATA
    if (core->extension && core->extension->lacks_welcome)
        return sc_core_hello(core);
#endif
    uint8_t message[MISS_MAX_BYTES];
    uint32_t halfwords = (core->wanted - core->code_base) / 2;
    return sc_stream_send(core, message,
                          sc_stream_put_varint(message + 1, SC_REQUEST_MISS, halfwords));
}

int sc_core_receive(struct sc_core *core)
{
    int error = sc_reply_read(core);
    if (error)
        return error;
    if (core->phase == SC_PHASE_CHALLENGE) {
        /* No tag covers a challenge yet, so nothing in it may last. */
        forget_connection(core);
        return sc_stream_prove_key(core);
    }
    if (core->phase == SC_PHASE_RUNNING)
        return sc_linker_link(core) ? 0 : SC_ERR_PROTOCOL;
    if (core->extent.kind != SC_EXTENT_NONE) {
        core->phase = SC_PHASE_IMAGE;
        return SC_CORE_AWAITS_REPLY;
    }
    if (!sc_tcache_end(&core->tcache))
        return SC_ERR_PROTOCOL;
    core->phase = SC_PHASE_RUNNING;
    core->started = true;
    return link_or_request(core);
}

int sc_core_trap(struct sc_core *core, uint32_t offset, uint32_t ra, uint32_t tp)
{
    int error = sc_linker_take_exit(core, offset, ra, tp);
    return error ? error : link_or_request(core);
}
