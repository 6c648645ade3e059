#include "planner/plan/saved_plan.h"

static void *new_message(const ProtobufCMessageDescriptor *descriptor)
{
    void *message = sc_alloc(1, descriptor->sizeof_message);
    protobuf_c_message_init(descriptor, message);
    return message;
}

static Sc__Saved__Partition *save_partition(const struct sc_partition *partition)
{
    const struct sc_outline *outline = &partition->outline;
    sc_numbers pieces = {0};
    sc_numbers guesses = {0};
    for (size_t i = 0; i < outline->pieces.count; i++) {
        const struct sc_piece *piece = &outline->pieces.items[i];
        uint32_t numbers[SC_SAVED_PIECE_NUMBERS] = {piece->start, piece->end - piece->start,
                                                    piece->copied_for, piece->guess_count,
                                                    piece->is_entry};
        for (size_t k = 0; k < SC_SAVED_PIECE_NUMBERS; k++)
            SC_PUSH(pieces, numbers[k]);
        for (uint32_t k = piece->first_guess; k < piece->first_guess + piece->guess_count; k++) {
            SC_PUSH(guesses, outline->guesses.items[k].target);
            SC_PUSH(guesses, outline->guesses.items[k].weight);
        }
    }
    Sc__Saved__Partition *saved = new_message(&sc__saved__partition__descriptor);
    saved->n_pieces = pieces.count;
    saved->pieces = pieces.items;
    saved->n_guesses = guesses.count;
    saved->guesses = guesses.items;
    saved->has_frequency = partition->frequency > 0;
    saved->frequency = partition->frequency;
    return saved;
}

static Sc__Saved__Layout *save_layout(const struct sc_layout *layout)
{
    Sc__Saved__Layout *saved = new_message(&sc__saved__layout__descriptor);
    saved->kind = sc_copy_text(sc_partition_kind_names[layout->kind]);
    saved->max_bytes = layout->max_bytes;
    saved->pinned_count = (uint32_t)layout->pinned_count;
    saved->n_partitions = layout->partitions.count;
    saved->partitions = sc_alloc(saved->n_partitions, sizeof(Sc__Saved__Partition *));
    for (size_t i = 0; i < saved->n_partitions; i++)
        saved->partitions[i] = save_partition(layout->partitions.items[i]);
    return saved;
}

static Sc__Saved__Companions *save_companions(const struct sc_stage *stage,
                                              const struct sc_companions *list)
{
    Sc__Saved__Companions *saved = new_message(&sc__saved__companions__descriptor);
    saved->address = list->guest_address;
    saved->n_partitions = list->count;
    saved->partitions =
        sc_copy(stage->companion_ids.items + list->first, list->count, sizeof(uint32_t));
    return saved;
}

static Sc__Saved__Stage *save_stage(const struct sc_stage *stage, size_t layout)
{
    Sc__Saved__Stage *saved = new_message(&sc__saved__stage__descriptor);
    size_t count = stage->layout->partitions.count;
    saved->layout = (uint32_t)layout;
    saved->n_buffers = SC_BUFFERS;
    saved->buffers = sc_copy(stage->buffers, SC_BUFFERS, sizeof(uint32_t));
    saved->assignments = (ProtobufCBinaryData){count, sc_alloc(count, 1)};
    for (size_t i = 0; i < count; i++)
        saved->assignments.data[i] =
            stage->assignments[i].buffer |
            (stage->assignments[i].is_expected_again ? SC_SAVED_EXPECTED_AGAIN : 0);
    saved->has_kept_count = stage->kept_count > 0;
    saved->kept_count = (uint32_t)stage->kept_count;
    saved->n_start_up = stage->start_up.count;
    saved->start_up = sc_copy(stage->start_up.items, stage->start_up.count, sizeof(uint32_t));
    saved->n_companions = stage->companions.count;
    saved->companions = sc_alloc(saved->n_companions, sizeof(Sc__Saved__Companions *));
    for (size_t i = 0; i < saved->n_companions; i++)
        saved->companions[i] = save_companions(stage, &stage->companions.items[i]);
    return saved;
}

static void save_policy(const struct sc_policy_plan *policy, Sc__Saved__Plan *saved)
{
    const sc_bytes *table = &policy->packing_table;
    if (sc_has_policy(policy)) {
        saved->n_policy = SC_POLICY_NUMBERS;
        saved->policy = sc_alloc(SC_POLICY_NUMBERS, sizeof(uint32_t));
        sc_policy_settings_write(&policy->settings, saved->policy);
    }
    saved->has_packing_table = table->count > 0;
    if (table->count)
        saved->packing_table =
            (ProtobufCBinaryData){table->count, sc_copy(table->items, table->count, 1)};
}

static Sc__Saved__Tables *save_tables(const struct sc_lookup *lookup)
{
    Sc__Saved__Tables *saved = new_message(&sc__saved__tables__descriptor);
    saved->n_shape = SC_TABLE_SHAPE_NUMBERS;
    saved->shape = sc_alloc(saved->n_shape, sizeof *saved->shape);
    sc_table_shape_write(&lookup->shape, saved->shape);
    saved->ways = (ProtobufCBinaryData){SC_KEY_REGISTERS,
                                        sc_copy(lookup->routes.choice.ways, SC_KEY_REGISTERS, 1)};
    saved->has_has_handlers = saved->has_handlers = lookup->routes.has_handlers;
    return saved;
}

Sc__Saved__Plan *sc_plan_save(const struct sc_plan *plan, const struct sc_data_format *data_format)
{
    Sc__Saved__Plan *saved = new_message(&sc__saved__plan__descriptor);
    saved->cache_bytes = plan->cache_bytes;
    saved->data = plan->data ? data_format->save(plan->data) : NULL;
    saved->table_slots = plan->lookup.area_slots;
    saved->tables = plan->lookup.routes.has_tables ? save_tables(&plan->lookup) : NULL;
    saved->adaptation = plan->adaptation;
    saved->window = plan->window;
    saved->threshold = plan->threshold;
    saved->round_trip_bytes = plan->round_trip_bytes;
    saved->has_for_store = saved->for_store = plan->is_for_store;
    saved->has_byte_cycles = true;
    saved->byte_cycles = plan->byte_cycles;
    save_policy(&plan->policy, saved);
    saved->layouts = sc_alloc(plan->stage_count, sizeof(Sc__Saved__Layout *));
    saved->stages = sc_alloc(plan->stage_count, sizeof(Sc__Saved__Stage *));
    for (uint32_t i = 0; i < plan->stage_count; i++) {
        const struct sc_stage *stage = &plan->stages[i];
        if (!i || stage->layout != stage[-1].layout)
            saved->layouts[saved->n_layouts++] = save_layout(stage->layout);
        saved->stages[saved->n_stages++] = save_stage(stage, saved->n_layouts - 1);
    }
    return saved;
}
