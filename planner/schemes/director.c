#include "planner/schemes/director.h"

#include <stdlib.h>
#include <string.h>

#include "planner/schemes/lessons.h"
#include "shared/cache/arch/rv32/exits.h"

struct sc_director {
    struct sc_dispatcher dispatcher;
    struct sc_pupil *pupil; /* may be NULL */
};

/* Between requests the mirror is folded. */
static void rest(struct sc_director *director)
{
    if (director->dispatcher.has_mirror)
        sc_mirror_fold(&director->dispatcher.mirror);
}

static void wake(struct sc_director *director)
{
    if (director->dispatcher.has_mirror)
        sc_mirror_unfold(&director->dispatcher.mirror);
}

struct sc_director *sc_director_new(const struct sc_plan *plan)
{
    struct sc_director *director = sc_alloc(1, sizeof *director);
    sc_dispatcher_init(&director->dispatcher, plan, false);
    rest(director);
    return director;
}

void sc_director_free(struct sc_director *director)
{
    if (!director)
        return;
    if (director->pupil)
        sc_pupil_leave(director->pupil);
    sc_dispatcher_free(&director->dispatcher);
    free(director);
}

void sc_director_learn(struct sc_director *director, struct sc_lessons *lessons)
{
    director->pupil = sc_pupil_new(lessons);
}

static void deliver(struct sc_director *director, struct sc_answer *answer)
{
    const struct sc_delivery *delivery = &director->dispatcher.delivery;
    if (director->pupil)
        sc_pupil_note(director->pupil, &director->dispatcher);
    Sc__Wire__Reply *reply = &answer->reply;
    sc__wire__reply__init(reply);
    for (; reply->n_buffers < delivery->buffer_count; reply->n_buffers++)
        answer->buffers[reply->n_buffers] = delivery->buffers[reply->n_buffers];
    reply->buffers = answer->buffers;

    answer->code.count = 0;
    sc_delivery_encode(delivery, &answer->code);
    reply->has_code = answer->code.count > 0;
    reply->code = (ProtobufCBinaryData){answer->code.count, answer->code.items};

    answer->partitions = (uint32_t)delivery->parcels.count;
    answer->promotions = 0;
    for (size_t i = 0; i < delivery->parcels.count; i++)
        answer->promotions += (delivery->parcels.items[i].blueprint & SC_BLUEPRINT_PROMOTED) != 0;
}

static void write_policy(const struct sc_policy_plan *policy, Sc__Wire__Reply *reply)
{
    reply->policy = (uint32_t *)policy->settings.numbers;
    reply->n_policy = SC_POLICY_NUMBERS;
    while (reply->n_policy && !reply->policy[reply->n_policy - 1])
        reply->n_policy--;
    reply->has_packing_table = policy->packing_table.count > 0;
    reply->packing_table =
        (ProtobufCBinaryData){policy->packing_table.count, policy->packing_table.items};
}

void sc_director_welcome(struct sc_director *director, struct sc_answer *answer)
{
    const struct sc_lookup *lookup = &director->dispatcher.plan->lookup;
    const struct sc_program *program = director->dispatcher.stage->layout->program;
    Sc__Wire__Reply *reply = &answer->reply;
    wake(director);
    sc_dispatch_welcome(&director->dispatcher);
    rest(director);
    deliver(director, answer);

    /* Sent even when zero, to replace whatever a forged welcome may have left. */
    reply->has_entry = reply->has_code_base = reply->has_guest_flags = true;
    reply->entry = program->entry;
    reply->code_base = sc_code_base(program);
    reply->guest_flags = program->is_rv32e ? SC_GUEST_RV32E : 0;
    reply->has_table_slots = reply->has_jump_lookup = lookup->slots > 0;
    reply->has_lookup = lookup->code.count > 0;
    reply->table_slots = lookup->slots;
    reply->jump_lookup = lookup->jump_offset;
    reply->lookup = (ProtobufCBinaryData){lookup->code.count, lookup->code.items};
    write_policy(&director->dispatcher.plan->policy, reply);
}

int sc_director_miss(struct sc_director *director, uint32_t miss, struct sc_answer *answer,
                     struct sc_failure *failure)
{
    struct sc_dispatcher *dispatcher = &director->dispatcher;
    const struct sc_program *program = dispatcher->stage->layout->program;
    uint32_t address = sc_code_base(program) + 2 * miss;
    wake(director);
    sc_dispatch_begin(dispatcher, address);
    struct sc_partition *made;
    const struct sc_partition *wanted =
        sc_layout_resolve(dispatcher->stage->layout, address, &made);
    bool is_sent = wanted && sc_dispatch_partition(dispatcher, wanted);
    rest(director);
    if (is_sent)
        deliver(director, answer);
    sc_partition_free(made);
    if (is_sent)
        return 0;

    char place[256];
    sc_program_describe(program, address, place, sizeof place);
    if (wanted)
        return sc_fail(failure, "no buffer of the cache can take the code at %s", place);
    return sc_fail(failure, "the guest jumped to %s, which is outside the program's code", place);
}
