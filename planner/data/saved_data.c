#include "planner/data/saved_data.h"

#include "planner/data/data_plan.h"

static Sc__Saved__DataPlan *save(const struct sc_data_plan *plan)
{
    const struct sc_data_choices *choices = &plan->choices;
    Sc__Saved__DataPlan saved = SC__SAVED__DATA_PLAN__INIT;
    saved.dcache_bytes = plan->layout.sizes.dcache_bytes;
    saved.scache_bytes = plan->layout.sizes.scache_bytes;
    saved.constants_only = plan->layout.sizes.holds_constants_only;
    saved.has_gp = choices->global_pointer_is_fixed;
    saved.gp = choices->global_pointer;
    saved.pin_address = choices->pins.address;
    saved.pin_bytes = choices->pins.bytes;
    saved.inlines_all = choices->inlines_all;
    saved.n_hot_sites = choices->hot_sites.count;
    saved.hot_sites = sc_copy(choices->hot_sites.items, saved.n_hot_sites, sizeof(uint32_t));
    return sc_copy(&saved, 1, sizeof saved);
}

struct sc_data_sizes sc_saved_data_sizes(const Sc__Saved__DataPlan *saved)
{
    if (!saved)
        return (struct sc_data_sizes){0};
    return (struct sc_data_sizes){saved->dcache_bytes, saved->scache_bytes, saved->constants_only};
}

static struct sc_data_plan *restore(const Sc__Saved__DataPlan *saved,
                                    const struct sc_program *program)
{
    struct sc_data_plan *plan = sc_data_plan_new(program, sc_saved_data_sizes(saved));
    if (!plan || (saved->pin_address | saved->pin_bytes) % plan->layout.block_bytes ||
        saved->pin_bytes / plan->layout.block_bytes > plan->layout.most_pinned_blocks) {
        sc_data_plan_free(plan);
        return NULL;
    }
    plan->choices = (struct sc_data_choices){
        .global_pointer_is_fixed = saved->has_gp,
        .global_pointer = saved->gp,
        .pins = {saved->pin_address, saved->pin_bytes},
        .inlines_all = saved->inlines_all,
    };
    for (size_t i = 0; i < saved->n_hot_sites; i++)
        sc_data_plan_add_site(plan, saved->hot_sites[i]);
    return plan;
}

const struct sc_data_format sc_saved_data_format = {save, restore};
