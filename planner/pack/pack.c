#include "planner/pack/pack.h"

#include <stdlib.h>

#include "planner/api/data_blocks.h"
#include "planner/pack/completion.h"
#include "planner/partition/data_rules.h"
#include "planner/replay/store_model.h"
#include "planner/respond/responder.h"

typedef SC_ARRAY(struct sc_parcel) parcel_list;

struct packer {
    const struct sc_planner *planner;
    struct sc_stored_plan *stored;
    struct sc_responder responder;
    parcel_list parcels;
    uint64_t record_bytes, keys;
};

/* Each partition gets the buffer that a server would name. */
static int add_parcel(struct packer *packer, const struct sc_partition *partition,
                      struct sc_failure *failure)
{
    sc_responder_begin(&packer->responder, partition->address);
    if (!sc_responder_send(&packer->responder, partition)) {
        char place[256];
        sc_program_describe(packer->responder.stage->layout->translator.program, partition->address,
                            place, sizeof place);
        return sc_fail(failure, "no buffer of the cache can take the code at %s", place);
    }
    SC_PUSH(packer->parcels, packer->responder.delivery.parcels.items[0]);
    packer->record_bytes += sc_stored_record_bytes(partition);
    packer->keys += sc_stored_record_keys(partition);
    return 0;
}

static int list_parcels(struct packer *packer, struct sc_layout *further,
                        struct sc_packed_image *image, struct sc_failure *failure)
{
    const struct sc_layout *layout = packer->responder.stage->layout;
    for (size_t i = 0; i < layout->partitions.count; i++) {
        if (!packer->stored->is_welcomed[i] &&
            add_parcel(packer, layout->partitions.items[i], failure) < 0)
            return -1;
    }
    image->planned_bytes = (uint32_t)packer->record_bytes;
    for (size_t i = 0; i < further->partitions.count; i++) {
        further->partitions.items[i]->id = SC_NONE;
        if (add_parcel(packer, further->partitions.items[i], failure) < 0)
            return -1;
    }
    image->further_bytes = (uint32_t)packer->record_bytes - image->planned_bytes;
    return 0;
}

static void count_constants(struct packer *packer, struct sc_packed_image *image)
{
    const struct sc_stored_plan *stored = packer->stored;
    for (size_t i = 0; i < stored->constant_blocks.count; i++)
        image->constant_bytes +=
            (uint32_t)sizeof(struct sc_record_head) + stored->plan->data->layout.block_bytes;
    packer->record_bytes += image->constant_bytes;
    packer->keys += stored->constant_blocks.count;
}

static bool add_constants(const struct packer *packer, struct sc_store_log *log,
                          sc_guest_address block)
{
    _Alignas(uint32_t) uint8_t bytes[SC_BLOCK_MAX_BYTES];
    struct sc_record_head head = {.key = block + SC_KEY_OF_CONSTANTS,
                                  .body_bytes =
                                      (uint16_t)packer->stored->plan->data->layout.block_bytes};
    sc_planner_read_block(packer->planner, block, bytes, head.body_bytes);
    return sc_store_log_add(log, &head, bytes);
}

/* Returns false if some key found no slot near its own. */
static bool fill_store(const struct packer *packer, const uint32_t *numbers, sc_bytes *store)
{
    struct sc_flash figures = sc_flash_default();
    struct sc_counters unused = {0};
    struct sc_store_model *model =
        sc_store_model_new(packer->stored, numbers, numbers[SC_RELEASE_BYTES], &figures, &unused);
    bool is_whole = true;
    for (size_t i = 0; is_whole && i < packer->parcels.count; i++)
        is_whole = sc_store_model_add(model, packer->parcels.items[i]);
    for (size_t i = 0; is_whole && i < packer->stored->constant_blocks.count; i++)
        is_whole = add_constants(packer, &model->log, packer->stored->constant_blocks.items[i]);
    if (is_whole)
        sc_bytes_append(store, model->memory, numbers[SC_RELEASE_BYTES]);
    sc_store_model_free(model);
    return is_whole;
}

static int write_store(const struct packer *packer, uint32_t cache_bytes,
                       struct sc_packed_image *image, struct sc_failure *failure)
{
    uint32_t numbers[SC_RELEASE_NUMBERS];
    bool fits = sc_stored_plan_offer(packer->stored, cache_bytes, SC_RELEASE_MOST_BYTES, numbers);
    uint64_t start_bytes = sizeof(struct sc_release_header) + packer->stored->start.count;
    for (uint64_t slots = packer->keys * 3 / 2 + 1;; slots += slots / 4 + 1) {
        uint64_t bytes = start_bytes + SC_LOG_SLOT_BYTES * slots + packer->record_bytes;
        if (!fits || bytes > SC_RELEASE_MOST_BYTES)
            return sc_fail(failure, "the image would take %llu bytes, and the limit is 16 MB",
                           (unsigned long long)bytes);
        numbers[SC_RELEASE_SLOTS] = (uint32_t)slots;
        numbers[SC_RELEASE_BYTES] = (uint32_t)bytes;
        if (fill_store(packer, numbers, &image->store))
            break;
    }
    image->start_bytes = (uint32_t)start_bytes;
    image->index_bytes = SC_LOG_SLOT_BYTES * numbers[SC_RELEASE_SLOTS];
    return 0;
}

int sc_packed_image_make(struct sc_packed_image *image, const struct sc_planner *planner,
                         const struct sc_plan *plan, uint32_t cache_bytes,
                         struct sc_failure *failure)
{
    struct sc_sweep sweep;
    sc_sweep_program(&sweep, &planner->analysis.map);
    struct sc_layout *further = sc_complete_layout(plan->stages[0].layout, &sweep);
    *image = (struct sc_packed_image){.unresolved = sweep.unresolved};
    sweep.unresolved = (sc_unresolved_jumps){0};
    sc_sweep_free(&sweep);

    struct packer packer = {.planner = planner,
                            .stored = sc_stored_plan_new(plan, sc_planner_image(planner, plan),
                                                         sc_planner_program_id(planner), false)};
    sc_responder_init_stored(&packer.responder, packer.stored, false);
    int status = list_parcels(&packer, further, image, failure);
    count_constants(&packer, image);
    if (status == 0)
        status = write_store(&packer, cache_bytes, image, failure);
    sc_responder_free(&packer.responder);
    sc_stored_plan_free(packer.stored);
    sc_layout_release(further);
    free(packer.parcels.items);
    return status;
}

void sc_packed_image_free(struct sc_packed_image *image)
{
    free(image->store.items);
    free(image->unresolved.items);
}
