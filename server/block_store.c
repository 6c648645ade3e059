#include "server/block_store.h"

#include <stdlib.h>
#include <string.h>

#include "proto/auth.h"
#include "shared/cli/format.h"

enum {
    PLACE_BITS = 24, /* of an id; the others are random */
    SESSION_OVERHEAD_BYTES = 512,
    BLOCK_OVERHEAD_BYTES = 64,
};

const struct sc_block_store_limits sc_block_store_default_limits = {64 << 20, 1 << 30, 600000};

static uint32_t place_of(uint64_t id)
{
    return (uint32_t)(id % (1u << PLACE_BITS));
}

static uint64_t block_cost(const struct sc_block_store_session *session)
{
    return session->block_bytes + BLOCK_OVERHEAD_BYTES;
}

static void stop_waiting(struct sc_block_store *store, struct sc_block_store_session *session)
{
    *(session->older ? &session->older->newer : &store->oldest) = session->newer;
    *(session->newer ? &session->newer->older : &store->newest) = session->older;
    session->older = session->newer = NULL;
}

static void drop_oldest(struct sc_block_store *store)
{
    struct sc_block_store_session *session = store->oldest;
    store->oldest = session->newer;
    *(session->newer ? &session->newer->older : &store->newest) = NULL;
    store->sessions.items[place_of(session->id)] = NULL;
    SC_PUSH(store->free_places, place_of(session->id));
    store->bytes -= SESSION_OVERHEAD_BYTES + session->blocks.count * block_cost(session);
    store->session_count--;
    store->dropped_sessions++;
    for (size_t i = 0; i < session->blocks.count; i++)
        free(session->blocks.items[i]);
    free(session->blocks.items);
    sc_index_map_free(&session->index_of);
    free(session);
}

/* Most devices that are away have ended, so their blocks go before a running device must stop. */
static int take_room(struct sc_block_store *store, uint64_t bytes, struct sc_failure *failure)
{
    while (store->bytes + bytes > store->limits.total_bytes && store->oldest)
        drop_oldest(store);
    if (store->bytes + bytes > store->limits.total_bytes)
        return sc_fail(failure, "the devices' written data is past the server's --data-total of %s",
                       sc_format_size((double)store->limits.total_bytes).text);
    store->bytes += bytes;
    return 0;
}

int sc_block_store_open(struct sc_block_store *store, struct sc_block_store_session **holder,
                        uint32_t block_bytes, struct sc_failure *failure)
{
    if (store->session_count == 1u << PLACE_BITS && store->oldest)
        drop_oldest(store);
    if (take_room(store, SESSION_OVERHEAD_BYTES, failure) < 0)
        return -1;
    if (!store->free_places.count) {
        SC_PUSH(store->free_places, (uint32_t)store->sessions.count);
        SC_PUSH(store->sessions, NULL);
    }
    uint32_t place = store->free_places.items[--store->free_places.count];
    struct sc_block_store_session session = {
        .id = sc_auth_nonce() << PLACE_BITS | place, .block_bytes = block_bytes, .holder = holder};
    *holder = store->sessions.items[place] = sc_copy(&session, 1, sizeof session);
    store->session_count++;
    return 0;
}

bool sc_block_store_resume(struct sc_block_store *store, struct sc_block_store_session **holder,
                           uint64_t id)
{
    struct sc_block_store_session *session =
        place_of(id) < store->sessions.count ? store->sessions.items[place_of(id)] : NULL;
    if (!session || session->id != id)
        return false;
    if (session->holder)
        *session->holder = NULL;
    else
        stop_waiting(store, session);
    session->holder = holder;
    *holder = session;
    return true;
}

void sc_block_store_leave(struct sc_block_store *store, struct sc_block_store_session **holder)
{
    struct sc_block_store_session *session = *holder;
    if (!session)
        return;
    *holder = NULL;
    session->holder = NULL;
    session->left_ms = store->now_ms;
    session->older = store->newest;
    *(store->newest ? &store->newest->newer : &store->oldest) = session;
    store->newest = session;
}

int sc_block_store_put(struct sc_block_store *store, struct sc_block_store_session *session,
                       uint32_t address, const uint8_t *bytes, struct sc_failure *failure)
{
    uint32_t index = sc_index_map_get(&session->index_of, address);
    if (index != SC_NONE) {
        memcpy(session->blocks.items[index], bytes, session->block_bytes);
        return 0;
    }
    if ((session->blocks.count + 1) * session->block_bytes > store->limits.device_bytes)
        return sc_fail(failure, "memory use past the server's --ram limit of %s, at address 0x%08x",
                       sc_format_size((double)store->limits.device_bytes).text, address);
    if (take_room(store, block_cost(session), failure) < 0)
        return -1;
    sc_index_map_add(&session->index_of, address, session->blocks.count);
    SC_PUSH(session->blocks, sc_copy(bytes, session->block_bytes, 1));
    return 0;
}

const uint8_t *sc_block_store_get(const struct sc_block_store_session *session, uint32_t address)
{
    uint32_t index = sc_index_map_get(&session->index_of, address);
    return index == SC_NONE ? NULL : session->blocks.items[index];
}

/* `left_ms` is up to a tick early, so it is held against the previous tick: none goes too soon. */
void sc_block_store_tick(struct sc_block_store *store, uint64_t now_ms)
{
    while (store->oldest && store->now_ms - store->oldest->left_ms > store->limits.keep_ms)
        drop_oldest(store);
    store->now_ms = now_ms;
}

void sc_block_store_free(struct sc_block_store *store)
{
    while (store->oldest)
        drop_oldest(store);
    free(store->sessions.items);
    free(store->free_places.items);
}
