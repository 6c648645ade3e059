#include "planner/respond/resumed.h"

#include <sodium.h>
#include <stdlib.h>
#include <string.h>

#include "planner/respond/responder.h"
#include "proto/frame.h"

static void hash_bytes(crypto_generichash_state *state, const void *bytes, size_t count)
{
    uint8_t length[sizeof(uint32_t)];
    sc_store32(length, (uint32_t)count);
    crypto_generichash_update(state, length, sizeof length);
    if (count)
        crypto_generichash_update(state, bytes, count);
}

static void hash_welcome(crypto_generichash_state *state, const struct sc_plan *plan,
                         uint64_t program_id)
{
    struct sc_answer answer = {0};
    struct sc_responder *responder = sc_responder_open(plan, NULL);
    sc_responder_answer_welcome(responder, 0, &answer);
    answer.reply.has_program = true;
    answer.reply.program = program_id;
    sc_bytes welcome = {0};
    sc_frame_append(&welcome, &answer.reply.base);
    hash_bytes(state, welcome.items, welcome.count);
    free(welcome.items);
    sc_responder_close(responder);
    sc_answer_free(&answer);
}

static void hash_stage(crypto_generichash_state *state, const struct sc_stage *stage)
{
    hash_bytes(state, stage->buffers, sizeof stage->buffers);
    for (size_t i = 0; i < stage->layout->partitions.count; i++) {
        const struct sc_partition *partition = stage->layout->partitions.items[i];
        uint32_t head[] = {partition->address, stage->assignments[i].buffer};
        hash_bytes(state, head, sizeof head);
        hash_bytes(state, partition->body.items, partition->body.count);
    }
}

uint64_t sc_plan_id(const struct sc_plan *plan, uint64_t program_id)
{
    uint8_t hash[crypto_generichash_BYTES_MIN];
    crypto_generichash_state state;
    crypto_generichash_init(&state, NULL, 0, sizeof hash);
    hash_welcome(&state, plan, program_id);
    for (uint32_t i = 0; i < plan->stage_count; i++)
        hash_stage(&state, &plan->stages[i]);
    crypto_generichash_final(&state, hash, sizeof hash);
    uint64_t id;
    memcpy(&id, hash, sizeof id);
    return id;
}

static uint32_t size_of(const uint32_t *kept, size_t buffer)
{
    return kept[2 * (buffer - SC_BUFFER_FIRST)];
}

static uint32_t filled_bytes_of(const uint32_t *kept, size_t buffer)
{
    return kept[2 * (buffer - SC_BUFFER_FIRST) + 1];
}

static bool has_buffers(const struct sc_stage *stage, const uint32_t *kept)
{
    for (uint32_t buffer = SC_BUFFER_FIRST; buffer < SC_BUFFERS; buffer++) {
        uint32_t bytes = stage->buffers[buffer], filled_bytes = filled_bytes_of(kept, buffer);
        if (size_of(kept, buffer) != bytes || filled_bytes > bytes || filled_bytes % 2)
            return false;
    }
    return true;
}

static bool has_first_partition(const struct sc_stage *stage, const uint32_t *kept)
{
    const struct sc_place *entry = sc_layout_entry(stage->layout, kept[SC_KEPT_FIRST_ADDRESS]);
    const struct sc_partition *partition =
        entry ? stage->layout->partitions.items[entry->partition] : NULL;
    return partition && partition->address == kept[SC_KEPT_FIRST_ADDRESS] &&
           partition->bytes == kept[SC_KEPT_FIRST_BYTES];
}

/* Only the buffers must be right. The code of any stage runs beside that of any other. */
static const struct sc_stage *find_stage(const struct sc_plan *plan, const uint32_t *kept)
{
    const struct sc_stage *found = NULL;
    for (uint32_t i = 0; i < plan->stage_count; i++) {
        const struct sc_stage *stage = &plan->stages[i];
        if (!has_buffers(stage, kept))
            continue;
        if (has_first_partition(stage, kept))
            return stage;
        found = found ? found : stage;
    }
    return found;
}

/* Of the residents it knows the pins and the kept set. With the cursors, it knows what goes where.
 */
static void restore_mirror(struct sc_mirror *mirror, const struct sc_stage *stage,
                           const uint32_t *kept)
{
    struct sc_partition *const *partitions = stage->layout->partitions.items;
    struct sc_tcache *tcache = &mirror->tcache;
    sc_mirror_resize(mirror, stage->buffers, SC_BUFFER_PINNED);
    for (size_t i = 0; i < stage->layout->pinned_count; i++)
        sc_mirror_place(mirror, partitions[i], SC_BUFFER_PINNED);
    uint32_t left_bytes = filled_bytes_of(kept, SC_BUFFER_FIRST);
    for (size_t i = 0; i < stage->kept_count; i++) {
        const struct sc_partition *partition = partitions[stage->start_up.items[i]];
        if (partition->bytes > left_bytes)
            break;
        left_bytes -= partition->bytes;
        sc_mirror_place(mirror, partition, SC_BUFFER_FIRST);
    }
    for (uint32_t buffer = SC_BUFFER_FIRST; buffer < SC_BUFFERS; buffer++) {
        sc_cache_offset cursor = tcache->bounds[buffer] + filled_bytes_of(kept, buffer);
        sc_tcache_make_hole(tcache, tcache->cursors[buffer], cursor);
        sc_tcache_make_hole(tcache, cursor, tcache->bounds[buffer + 1]);
        tcache->cursors[buffer] = cursor;
    }
}

struct sc_responder *sc_responder_open_resumed(const struct sc_plan *plan,
                                               const uint32_t kept[SC_KEPT_NUMBERS])
{
    /* A policy places code by itself, and may have moved the bounds of its buffers. */
    if (sc_has_policy(&plan->policy))
        return sc_responder_open(plan, NULL);
    const struct sc_stage *stage = find_stage(plan, kept);
    if (!stage)
        return NULL;
    struct sc_responder *responder = sc_alloc(1, sizeof *responder);
    sc_responder_init(responder, plan, false);
    responder->stage = stage;
    responder->selector.stage = (uint32_t)(stage - plan->stages);
    if (responder->has_mirror) {
        restore_mirror(&responder->mirror, stage, kept);
        sc_mirror_fold(&responder->mirror);
    }
    return responder;
}
