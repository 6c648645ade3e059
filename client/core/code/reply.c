#include "client/core/code/reply.h"

#include <stddef.h>

#include "client/core/code/linker.h"
#include "client/core/code/managed.h"
#include "client/core/wire/stream.h"
#include "shared/cache/entries.h"

static bool require(struct sc_core *core, bool condition)
{
    if (!condition)
        sc_stream_fail(core, SC_ERR_PROTOCOL);
    return !core->error;
}

static bool has_more(const struct sc_core *core)
{
    return core->unread && !core->error;
}

/* The table follows the routine, on a word boundary. */
static void read_lookup(struct sc_core *core)
{
    uint32_t bytes = core->unread;
    uint32_t room = core->tcache.bytes;
    if (!require(core, core->phase == SC_PHASE_WELCOME && bytes % 4 == 0 && bytes < room &&
                           core->table_slots <= (room - bytes) / SC_SLOT_BYTES))
        return;
    core->table = bytes;
    sc_tcache_reset(&core->tcache, bytes + core->table_slots * SC_SLOT_BYTES);
    sc_stream_read(core, core->tcache.memory, bytes);
    for (uint32_t slot = 0; slot < core->table_slots; slot++)
        sc_linker_clear_slot(core, slot);
    sc_core_notify(core, SC_EVENT_CODE, bytes, 0);
}

/* Only a welcome sizes the pinned buffer: a later change of plan leaves the pins alone. */
static void read_buffers(struct sc_core *core)
{
    uint32_t buffer = core->phase == SC_PHASE_WELCOME ? SC_BUFFER_PINNED : SC_BUFFER_FIRST;
    /* Slots with no lookup before them would be a table that was never checked for size. */
    require(core, core->table || !core->table_slots);
    /* A policy relies on the sizes that it started with. */
    if (sc_managed_is_on(core))
        sc_stream_fail(core, SC_ERR_PROTOCOL);
    while (has_more(core))
        require(core, sc_tcache_resize(&core->tcache, buffer++, sc_stream_varint(core)) == 0);
}

static void read_partitions(struct sc_core *core)
{
    struct sc_tcache *tcache = &core->tcache;
    uint32_t address = core->phase == SC_PHASE_RUNNING ? core->wanted : core->code_base;
    sc_core_notify(core, SC_EVENT_CODE, core->unread, 0);
    while (has_more(core)) {
        uint32_t blueprint = sc_stream_byte(core);
        if (blueprint & SC_BLUEPRINT_MOVED) {
            uint32_t zigzag = sc_stream_varint(core);
            address += zigzag & 1 ? ~zigzag : zigzag;
        }
        uint32_t body_bytes = 2 * sc_stream_varint(core);
        int32_t placed = sc_managed_place(core, blueprint, address, SC_HEADER_BYTES + body_bytes);
        if (!require(core, placed >= 0))
            return;
        uint32_t partition = (uint32_t)placed;
        uint8_t *body = tcache->memory + partition + SC_HEADER_BYTES;
        if (blueprint & SC_BLUEPRINT_PACKED)
            sc_stream_unpack(core, body, body_bytes);
        else
            sc_stream_read(core, body, body_bytes);
        if (require(core, sc_entries_code_start(tcache, partition)))
            sc_core_notify(core, SC_EVENT_PARTITION, partition, blueprint);
    }
}

static void read_data(struct sc_core *core, uint8_t *bytes_at)
{
    if (!require(core, bytes_at))
        return;
    if (core->unread == core->extent.bytes)
        sc_stream_read(core, bytes_at, core->extent.bytes);
    else
        sc_stream_unpack(core, bytes_at, core->extent.bytes);
}

static void read_extent(struct sc_core *core)
{
    /* Once the guest has run, its memory is no longer the server's to fill. */
    require(core, !core->started);
    core->extent.kind = sc_stream_varint(core);
    core->extent.address = sc_stream_varint(core);
    core->extent.bytes = sc_stream_varint(core);
}

/* A refusal ends the connection, so its text may take the place of the code. */
static void read_refusal(struct sc_core *core)
{
    uint32_t bytes = core->unread;
    if (!require(core, bytes < SC_CACHE_MIN_BYTES))
        return;
    sc_tcache_reset(&core->tcache, 0);
    sc_stream_read(core, core->tcache.memory, bytes);
    core->tcache.memory[bytes] = 0;
    core->refused = true;
}

/* Whatever a reader leaves, and any field that a later server adds, is skipped. */
static void read_sized_field(struct sc_core *core, uint32_t field, uint32_t bytes,
                             uint8_t *bytes_at)
{
    if (!require(core, bytes <= core->unread))
        return;
    uint32_t after = core->unread - bytes;
    core->unread = bytes;
    if (field == SC_REPLY_LOOKUP)
        read_lookup(core);
    else if (field == SC_REPLY_BUFFERS)
        read_buffers(core);
    else if (field == SC_REPLY_CODE)
        read_partitions(core);
    else if (field == SC_REPLY_DATA)
        read_data(core, bytes_at);
    else if (field == SC_REPLY_EXTENT)
        read_extent(core);
    else if (field == SC_REPLY_REFUSAL)
        read_refusal(core);
    else if (field == SC_REPLY_PROGRAM && !core->started)
        sc_stream_read(core, core->program, sizeof core->program);
    else if (SC_POLICIES && field == SC_REPLY_PACKING_TABLE)
        sc_managed_read_table(core);
    else if (SC_POLICIES && field == SC_REPLY_POLICY)
        sc_managed_read_settings(core);
    while (has_more(core))
        sc_stream_byte(core);
    core->unread = after;
}

/* Each welcome sets these afresh, and a running guest's place is not among them. */
static void set_number(struct sc_core *core, uint32_t field, uint32_t value)
{
    uint32_t first = core->started ? SC_REPLY_CODE_BASE : SC_REPLY_ENTRY;
    if (core->phase == SC_PHASE_WELCOME && field >= first && field <= SC_REPLY_JUMP_LOOKUP)
        core->welcome[field - 1] = value;
}

/* The extent's place came in the previous reply, so a tag has already vouched for it. */
static uint8_t *claim_extent(struct sc_core *core)
{
    const struct sc_config *config = core->config;
    struct sc_extent *extent = &core->extent;
    uint8_t *bytes_at = NULL;
    if (extent->kind != SC_EXTENT_NONE)
        require(core, config->claim(config->context, (enum sc_extent_kind)extent->kind,
                                    extent->address, extent->bytes, &bytes_at) == 0);
    extent->kind = SC_EXTENT_NONE;
    return bytes_at;
}

static int conclude(const struct sc_core *core, bool trusted)
{
    if (core->error)
        return core->error;
    if (!trusted)
        return SC_ERR_TAG;
    return core->refused ? SC_ERR_REFUSED : 0;
}

int sc_reply_read(struct sc_core *core)
{
    core->error = 0;
    core->refused = false;
    core->unread = UINT32_MAX;
    core->unread = sc_stream_varint(core);
    uint8_t *bytes_at = claim_extent(core);

    for (uint32_t last_field = 0; has_more(core);) {
        uint32_t key = sc_stream_varint(core);
        if (key == (SC_FIELD_TAG << 3 | SC_WIRE_FIXED64) && core->unread == SC_TAG_BYTES) {
            return conclude(core, sc_stream_check_tag(core));
        }
        /* In order and once each: no size changes after a later field was checked against it. */
        require(core, key >> 3 > last_field);
        last_field = key >> 3;
        uint32_t wire_type = key & 7;
        uint32_t value = wire_type == SC_WIRE_FIXED64   ? 8
                         : wire_type == SC_WIRE_FIXED32 ? 4
                                                        : sc_stream_varint(core);
        if (wire_type == SC_WIRE_VARINT)
            set_number(core, last_field, value);
        else
            read_sized_field(core, last_field, value, bytes_at);
    }
    /* With a key, only the challenge comes without a tag. */
    return conclude(core,
                    !core->config->key || (core->phase == SC_PHASE_CHALLENGE && !core->refused));
}
