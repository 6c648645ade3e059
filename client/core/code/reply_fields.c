#include "client/core/code/reply_fields.h"

#include <stddef.h>

#include "client/core/code/linker.h"
#include "client/core/code/managed.h"
#include "client/core/wire/lz4.h"
#include "client/core/wire/reply.h"
#include "shared/cache/entries.h"

/* The table follows the routine, on a word boundary. */
static void read_lookup(struct sc_core *core)
{
    struct sc_stream *stream = &core->stream;
    uint32_t bytes = stream->unread;
    uint32_t room = core->tcache.bytes;
    if (!sc_stream_require(stream, core->phase == SC_PHASE_WELCOME && bytes % 4 == 0 &&
                                       bytes < room &&
                                       core->table_slots <= (room - bytes) / SC_SLOT_BYTES))
        return;
    core->table = bytes;
    sc_tcache_reset(&core->tcache, bytes + core->table_slots * SC_SLOT_BYTES);
    sc_stream_read(stream, core->tcache.memory, bytes);
    for (uint32_t slot = 0; slot < core->table_slots; slot++)
        sc_linker_clear_slot(core, slot);
    sc_core_notify(core, SC_EVENT_CODE, bytes, 0);
}

/* Only a welcome sizes the pinned buffer: a later change of plan leaves the pins alone. */
static void read_buffers(struct sc_core *core)
{
    struct sc_stream *stream = &core->stream;
    uint32_t buffer = core->phase == SC_PHASE_WELCOME ? SC_BUFFER_PINNED : SC_BUFFER_FIRST;
    /* Slots with no lookup before them would be a table that was never checked for size. */
    sc_stream_require(stream, core->table || !core->table_slots);
    /* A policy relies on the sizes that it started with. */
    sc_stream_require(stream, !sc_managed_is_on(core));
    while (sc_stream_has_more(stream))
        sc_stream_require(stream,
                          sc_tcache_resize(&core->tcache, buffer++, sc_stream_varint(stream)) == 0);
}

static void read_partitions(struct sc_core *core)
{
    struct sc_stream *stream = &core->stream;
    struct sc_tcache *tcache = &core->tcache;
    sc_guest_address address = core->phase == SC_PHASE_RUNNING ? core->wanted : core->code_base;
    sc_core_notify(core, SC_EVENT_CODE, stream->unread, 0);
    while (sc_stream_has_more(stream)) {
        uint32_t blueprint = sc_stream_byte(stream);
        if (blueprint & SC_BLUEPRINT_MOVED)
            address += sc_zigzag_distance(sc_stream_varint(stream));
        uint32_t body_bytes = 2 * sc_stream_varint(stream);
        int32_t placed = sc_managed_place(core, blueprint, address, SC_HEADER_BYTES + body_bytes);
        if (!sc_stream_require(stream, placed >= 0))
            return;
        sc_cache_offset partition = (uint32_t)placed;
        uint8_t *body = tcache->memory + partition + SC_HEADER_BYTES;
        if (blueprint & SC_BLUEPRINT_PACKED)
            sc_lz4_read(stream, body, body_bytes);
        else
            sc_stream_read(stream, body, body_bytes);
        if (sc_stream_require(stream, sc_entries_code_start(tcache, partition)))
            sc_core_notify(core, SC_EVENT_PARTITION, partition, blueprint);
    }
}

static void read_extent(struct sc_core *core)
{
    struct sc_stream *stream = &core->stream;
    /* Once the guest has run, its memory is no longer the server's to fill. */
    sc_stream_require(stream, !core->started);
    core->extent.kind = sc_stream_varint(stream);
    core->extent.address = sc_stream_varint(stream);
    core->extent.bytes = sc_stream_varint(stream);
}

/* A refusal ends the connection, so its text may take the place of the code. */
static void read_refusal(struct sc_core *core)
{
    struct sc_stream *stream = &core->stream;
    uint32_t bytes = stream->unread;
    if (!sc_stream_require(stream, bytes < SC_CACHE_MIN_BYTES))
        return;
    sc_tcache_reset(&core->tcache, 0);
    sc_stream_read(stream, core->tcache.memory, bytes);
    core->tcache.memory[bytes] = 0;
    core->refused = true;
}

/* The extent's place came in the previous reply, so a tag has already vouched for it. */
static uint8_t *claim_extent(struct sc_core *core)
{
    struct sc_stream *stream = &core->stream;
    const struct sc_config *config = core->config;
    struct sc_extent *extent = &core->extent;
    uint8_t *bytes_at = NULL;
    if (extent->kind != SC_EXTENT_NONE)
        sc_stream_require(stream, config->claim(config->context, (enum sc_extent_kind)extent->kind,
                                                extent->address, extent->bytes, &bytes_at) == 0);
    extent->kind = SC_EXTENT_NONE;
    return bytes_at;
}

/* Each welcome sets these afresh, but a running guest's place is its own. */
static void set_welcome_number(struct sc_core *core, uint32_t key, uint32_t number)
{
    if (key == SC_REPLY_ENTRY_KEY && !core->started)
        core->wanted = number;
    else if (key == SC_REPLY_CODE_BASE_KEY)
        core->code_base = number;
    else if (key == SC_REPLY_GUEST_FLAGS_KEY)
        core->guest_flags = number;
    else if (key == SC_REPLY_TABLE_SLOTS_KEY)
        core->table_slots = number;
    else if (key == SC_REPLY_JUMP_LOOKUP_KEY)
        core->jump_lookup = number;
}

static void read_field(struct sc_core *core, const struct sc_reply *reply, uint8_t *extent_bytes)
{
    struct sc_stream *stream = &core->stream;
    switch (reply->key) {
    case SC_REPLY_LOOKUP_KEY:
        read_lookup(core);
        break;
    case SC_REPLY_BUFFERS_KEY:
        read_buffers(core);
        break;
    case SC_REPLY_CODE_KEY:
        read_partitions(core);
        break;
    case SC_REPLY_DATA_KEY:
        if (sc_stream_require(stream, extent_bytes))
            sc_lz4_read_field(stream, extent_bytes, core->extent.bytes);
        break;
    case SC_REPLY_EXTENT_KEY:
        read_extent(core);
        break;
    case SC_REPLY_PROGRAM_KEY:
        if (!core->started)
            sc_stream_read(stream, core->program, sizeof core->program);
        break;
    case SC_REPLY_REFUSAL_KEY:
        read_refusal(core);
        break;
#if SC_POLICIES
    case SC_REPLY_PACKING_TABLE_KEY:
        sc_managed_read_table(core);
        break;
    case SC_REPLY_POLICY_KEY:
        sc_managed_read_settings(core);
        break;
#endif
    default:
        if (core->phase == SC_PHASE_WELCOME)
            set_welcome_number(core, reply->key, reply->number);
    }
}

int sc_core_read_reply(struct sc_core *core)
{
    struct sc_reply reply;
    core->refused = false;
    sc_reply_begin(&core->stream, &reply);
    uint8_t *extent_bytes = claim_extent(core);
    while (sc_reply_next(&core->stream, &reply))
        read_field(core, &reply, extent_bytes);
    return sc_reply_end(&core->stream, &reply, core->phase == SC_PHASE_CHALLENGE, core->refused);
}
