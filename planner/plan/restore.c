#include <string.h>

#include "planner/isa/choose.h"
#include "planner/plan/policy_layout.h"
#include "planner/plan/saved_plan.h"

enum {
    MOST_TABLE_SLOTS = 1 << 16,
    MOST_WINDOW = 1 << 24
};

static bool read_outline(const Sc__Saved__Partition *saved, struct sc_outline *outline)
{
    if (saved->n_pieces % SC_SAVED_PIECE_NUMBERS || saved->n_guesses % 2)
        return false;
    for (size_t i = 0; i < saved->n_guesses; i += 2)
        SC_PUSH(outline->guesses, (struct sc_guess){saved->guesses[i], saved->guesses[i + 1]});
    uint32_t guesses = 0;
    for (size_t i = 0; i < saved->n_pieces; i += SC_SAVED_PIECE_NUMBERS) {
        const uint32_t *numbers = saved->pieces + i;
        if (numbers[SC_SAVED_GUESSES] > outline->guesses.count - guesses)
            return false;
        SC_PUSH(outline->pieces, (struct sc_piece){
                                     .start = numbers[SC_SAVED_START],
                                     .end = numbers[SC_SAVED_START] + numbers[SC_SAVED_LENGTH],
                                     .copied_for = numbers[SC_SAVED_CONTEXT],
                                     .first_guess = guesses,
                                     .guess_count = numbers[SC_SAVED_GUESSES],
                                     .is_entry = numbers[SC_SAVED_IS_ENTRY],
                                 });
        guesses += numbers[SC_SAVED_GUESSES];
    }
    return true;
}

static bool restore_partition(const Sc__Saved__Partition *saved, struct sc_layout *layout)
{
    struct sc_outline outline = {0};
    struct sc_partition *partition = NULL;
    if (read_outline(saved, &outline) && sc_outline_is_valid(&outline, &layout->translator))
        partition = sc_partition_new(&layout->translator, &outline, SC_PARTITION_MAX_BYTES);
    sc_outline_free(&outline);
    if (!partition)
        return false;
    partition->frequency = saved->frequency;
    return sc_layout_add(layout, partition);
}

static struct sc_layout *restore_layout(const Sc__Saved__Layout *saved,
                                        const struct sc_program *program,
                                        const struct sc_plan *plan)
{
    enum sc_partition_kind kind = sc_partition_kind_named(saved->kind);
    if (kind == SC_KIND_COUNT || saved->pinned_count > saved->n_partitions ||
        saved->max_bytes > SC_PARTITION_MAX_BYTES)
        return NULL;
    struct sc_translator translator = {sc_isa_ops_for(program), program, plan->data,
                                       plan->lookup.routes};
    struct sc_layout *layout = sc_layout_new(translator, kind, saved->max_bytes);
    layout->pinned_count = saved->pinned_count;
    for (size_t i = 0; i < saved->n_partitions; i++) {
        if (!restore_partition(saved->partitions[i], layout)) {
            sc_layout_release(layout);
            return NULL;
        }
    }
    return layout;
}

static bool are_partitions(const struct sc_layout *layout, const uint32_t *ids, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (ids[i] < layout->pinned_count || ids[i] >= layout->partitions.count)
            return false;
    }
    return true;
}

static bool restore_buffers(const Sc__Saved__Stage *saved, struct sc_stage *stage, uint32_t room)
{
    /* The pins are translated afresh, and may have become shorter since the plan was made. */
    uint32_t pinned_bytes = stage->buffers[SC_BUFFER_PINNED];
    if (saved->n_buffers != SC_BUFFERS || saved->buffers[SC_BUFFER_PINNED] < pinned_bytes)
        return false;
    for (size_t i = 0; i < SC_BUFFERS; i++) {
        if (saved->buffers[i] % 2 || saved->buffers[i] > room)
            return false;
        stage->buffers[i] = saved->buffers[i];
        room -= saved->buffers[i];
    }
    stage->buffers[SC_BUFFER_PINNED] = pinned_bytes;
    return true;
}

static bool restore_placement(const Sc__Saved__Stage *saved, struct sc_stage *stage)
{
    const struct sc_layout *layout = stage->layout;
    if (saved->assignments.len != layout->partitions.count ||
        !are_partitions(layout, saved->start_up, saved->n_start_up) ||
        saved->kept_count > saved->n_start_up)
        return false;
    stage->kept_count = saved->kept_count;
    for (size_t i = 0; i < layout->partitions.count; i++) {
        uint8_t buffer = saved->assignments.data[i] % SC_SAVED_EXPECTED_AGAIN;
        if (buffer >= SC_BUFFERS || (buffer == SC_BUFFER_PINNED) != (i < layout->pinned_count))
            return false;
        stage->assignments[i] =
            (struct sc_assignment){buffer, saved->assignments.data[i] & SC_SAVED_EXPECTED_AGAIN};
    }
    for (size_t i = 0; i < saved->n_start_up; i++)
        SC_PUSH(stage->start_up, saved->start_up[i]);
    for (size_t i = 0; i < saved->n_companions; i++) {
        const Sc__Saved__Companions *list = saved->companions[i];
        if (!are_partitions(layout, list->partitions, list->n_partitions))
            return false;
        sc_stage_add_companions(stage, list->address, list->partitions, list->n_partitions);
    }
    return true;
}

/* The pins stay on the device when the stage changes, so all stages must have the same. */
static bool have_same_pins(const struct sc_layout *first, const struct sc_layout *second)
{
    if (first->pinned_count != second->pinned_count)
        return false;
    for (size_t i = 0; i < first->pinned_count; i++) {
        const struct sc_partition *a = first->partitions.items[i];
        const struct sc_partition *b = second->partitions.items[i];
        if (a->address != b->address || a->bytes != b->bytes ||
            memcmp(a->body.items, b->body.items, a->body.count) != 0)
            return false;
    }
    return true;
}

static bool restore_stage(const Sc__Saved__Plan *saved, struct sc_plan *plan,
                          const struct sc_program *program)
{
    uint32_t index = plan->stage_count;
    const Sc__Saved__Stage *own = saved->stages[index];
    struct sc_layout *layout = NULL;
    if (index && own->layout == saved->stages[index - 1]->layout)
        layout = sc_layout_share(plan->stages[index - 1].layout);
    else if (own->layout < saved->n_layouts)
        layout = restore_layout(saved->layouts[own->layout], program, plan);
    if (!layout)
        return false;
    struct sc_stage *stage = &plan->stages[plan->stage_count++];
    sc_stage_init(stage, layout, 0);
    sc_layout_release(layout);
    return restore_buffers(own, stage, plan->cache_bytes - sc_lookup_bytes(&plan->lookup)) &&
           restore_placement(own, stage) && have_same_pins(plan->stages[0].layout, stage->layout);
}

static bool restore_policy(const Sc__Saved__Plan *saved, struct sc_plan *plan)
{
    const struct sc_stage *stage = plan->stages;
    if (!saved->n_policy)
        return true;
    if (saved->n_policy != SC_POLICY_NUMBERS || plan->stage_count != 1 ||
        plan->adaptation != SC_ADAPT_NEVER || stage->start_up.count || stage->companions.count)
        return false;
    sc_policy_settings_read(&plan->policy.settings, saved->policy);
    if (saved->packing_table.len)
        sc_bytes_append(&plan->policy.packing_table, saved->packing_table.data,
                        saved->packing_table.len);
    return sc_policy_would_start(plan);
}

static bool restore_tables(const Sc__Saved__Tables *saved, struct sc_plan *plan,
                           const struct sc_isa_ops *isa, bool runs_policy)
{
    if (saved->n_shape != SC_TABLE_SHAPE_NUMBERS || saved->ways.len != SC_KEY_REGISTERS)
        return false;
    struct sc_table_shape shape = sc_table_shape_read(saved->shape);
    struct sc_lookup_choice choice = {.slots = shape.slots};
    memcpy(choice.ways, saved->ways.data, sizeof choice.ways);
    if (!sc_lookup_choice_is_valid(&choice, isa) || shape.ways != sc_lookup_choice_ways(&choice) ||
        (runs_policy && (shape.zones || shape.links)))
        return false;
    plan->lookup =
        sc_lookup_with_tables(isa, plan->data, &choice, plan->cache_bytes, runs_policy, &shape);
    plan->lookup.routes.has_handlers = saved->has_handlers;
    return plan->lookup.code.count < plan->cache_bytes &&
           sc_table_shape_is_valid(&shape, plan->cache_bytes - (uint32_t)plan->lookup.code.count);
}

static bool restore_lookup(const Sc__Saved__Plan *saved, struct sc_plan *plan,
                           const struct sc_isa_ops *isa)
{
    if (saved->tables)
        return restore_tables(saved->tables, plan, isa, saved->n_policy);
    uint32_t slots = saved->table_slots;
    if (slots == 1 || slots & (slots - 1) || slots > MOST_TABLE_SLOTS)
        return false;
    plan->lookup = isa->build_paired_lookup(plan->data, slots);
    return true;
}

static bool has_sound_numbers(const Sc__Saved__Plan *saved)
{
    return saved->cache_bytes >= SC_CACHE_MIN_BYTES && saved->cache_bytes <= SC_CACHE_MAX_BYTES &&
           saved->adaptation < SC_ADAPTATIONS && saved->window <= MOST_WINDOW &&
           saved->n_stages >= 1 && saved->n_stages <= SC_MOST_STAGES;
}

struct sc_plan *sc_plan_restore(const Sc__Saved__Plan *saved, const struct sc_program *program,
                                const struct sc_data_format *data_format)
{
    if (!has_sound_numbers(saved))
        return NULL;
    struct sc_data_plan *data = saved->data ? data_format->restore(saved->data, program) : NULL;
    if (saved->data && !data)
        return NULL;
    struct sc_plan *plan = sc_alloc(1, sizeof *plan);
    *plan = (struct sc_plan){
        .cache_bytes = saved->cache_bytes,
        .data = data,
        .adaptation = (enum sc_adaptation)saved->adaptation,
        .window = saved->window,
        .threshold = saved->threshold,
        .round_trip_bytes = saved->round_trip_bytes,
        .is_for_store = saved->for_store,
        .byte_cycles = saved->byte_cycles,
    };
    bool is_sound = restore_lookup(saved, plan, sc_isa_ops_for(program)) &&
                    sc_lookup_bytes(&plan->lookup) < plan->cache_bytes;
    while (is_sound && plan->stage_count < saved->n_stages)
        is_sound = restore_stage(saved, plan, program);
    if (is_sound && restore_policy(saved, plan))
        return plan;
    sc_plan_free(plan);
    return NULL;
}
