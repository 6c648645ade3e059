#include "planner/replay/policy_model.h"

#include <stdlib.h>
#include <string.h>

#include "planner/plan/policy_layout.h"
#include "shared/measure/policy_counts.h"

static uint32_t *cache_offset_of(struct sc_policy_model *model, uint32_t header_offset)
{
    uint32_t guest_address = sc_tcache_guest_address(&model->tcache, header_offset);
    uint32_t id = sc_walker_enter(model->walker, guest_address).partition;
    while (model->cache_offsets.count <= id)
        SC_PUSH(model->cache_offsets, SC_NONE);
    return &model->cache_offsets.items[id];
}

static void note_evictions(struct sc_tcache *tcache, uint32_t start_offset, uint32_t end_offset)
{
    struct sc_policy_model *model = (struct sc_policy_model *)tcache;
    for (uint32_t at = start_offset; at < end_offset; at = sc_tcache_next(tcache, at)) {
        if (sc_tcache_is_hole(tcache, at))
            continue;
        *cache_offset_of(model, at) = SC_NONE;
        model->counters->evictions++;
    }
}

static void leave_links(struct sc_tcache *tcache, uint32_t start_offset, uint32_t end_offset)
{
    (void)tcache, (void)start_offset, (void)end_offset;
}

static void note_event(struct sc_tcache *tcache, enum sc_policy_event event, uint32_t number)
{
    struct sc_policy_model *model = (struct sc_policy_model *)tcache;
    sc_count_policy_event(model->counters, event, number);
    if (event != SC_POLICY_MOVED && event != SC_POLICY_RESTORED)
        return;
    uint32_t waiting = model->manager.policy->waiting_buffer;
    bool waits =
        waiting && number >= tcache->bounds[waiting] && number < tcache->bounds[waiting + 1];
    *cache_offset_of(model, number) = waits ? SC_NONE : number;
}

static void write_body(struct sc_policy_model *model, const struct sc_partition *partition,
                       uint32_t cache_offset)
{
    memcpy(model->tcache.memory + cache_offset + SC_HEADER_BYTES, partition->body.items,
           partition->body.count);
    *cache_offset_of(model, cache_offset) = cache_offset;
}

struct sc_policy_model *sc_policy_model_new(const struct sc_plan *plan, struct sc_walker *walker,
                                            struct sc_counters *counters)
{
    const struct sc_layout *layout = walker->layout;
    struct sc_policy_model *model = sc_alloc(1, sizeof *model);
    *model = (struct sc_policy_model){
        .tcache.evicting = note_evictions,
        .manager = {.tcache = &model->tcache, .detach = leave_links, .report = note_event},
        .walker = walker,
        .counters = counters,
    };
    sc_policy_lay_out(&model->manager, plan);
    for (size_t i = 0; i < layout->pinned_count; i++) {
        const struct sc_partition *pin = layout->partitions.items[i];
        int32_t cache_offset =
            sc_tcache_place(&model->tcache, SC_BUFFER_PINNED | pin->form, pin->address, pin->bytes);
        write_body(model, pin, (uint32_t)cache_offset);
    }
    sc_manager_start(&model->manager);
    return model;
}

void sc_policy_model_free(struct sc_policy_model *model)
{
    if (!model)
        return;
    free(model->tcache.memory);
    free(model->cache_offsets.items);
    free(model);
}

bool sc_policy_model_receive(struct sc_policy_model *model, const struct sc_delivery *delivery)
{
    for (size_t i = 0; i < delivery->parcels.count; i++) {
        const struct sc_parcel *parcel = &delivery->parcels.items[i];
        const struct sc_partition *partition = parcel->partition;
        int32_t cache_offset =
            sc_manager_place(&model->manager, parcel->blueprint | partition->form,
                             partition->address, partition->bytes);
        if (cache_offset < 0)
            return false;
        write_body(model, partition, (uint32_t)cache_offset);
    }
    return true;
}

bool sc_policy_model_recall(struct sc_policy_model *model, uint32_t id)
{
    sc_manager_recall(&model->manager, model->walker->partitions.items[id]->address);
    return sc_policy_model_can_run(model, id);
}
