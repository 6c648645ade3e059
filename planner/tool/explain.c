/* softcache-plan explain. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "planner/tool/explain_data.h"
#include "planner/tool/function_costs.h"
#include "planner/tool/invocation.h"
#include "planner/tool/sizing.h"
#include "shared/cli/format.h"
#include "shared/cli/unused_options.h"

enum {
    MOST_ROWS = 12
};

struct costs {
    struct sc_function_costs costs;
    const struct sc_stage *stage;
    uint32_t stage_changes;
};

static void print_contents(const struct sc_stage *stage, uint8_t buffer, const char *title)
{
    const struct sc_layout *layout = stage->layout;
    struct sc_function_costs costs = {.program = layout->translator.program};
    bool has_trained_code = false;
    for (size_t i = 0; i < layout->partitions.count; i++)
        has_trained_code |= layout->partitions.items[i]->frequency > 0;
    double total = 0;
    for (size_t i = 0; i < layout->partitions.count; i++) {
        const struct sc_partition *partition = layout->partitions.items[i];
        if (stage->assignments[i].buffer != buffer ||
            (has_trained_code && !partition->frequency && buffer != SC_BUFFER_PINNED))
            continue;
        sc_function_costs_share(&costs, partition, partition->bytes);
        total += partition->bytes;
    }
    printf("\n%s: %s, for %s of code%s\n", title, sc_format_size(stage->buffers[buffer]).text,
           sc_format_size(total).text,
           buffer == sc_stage_coldest(stage) && has_trained_code
               ? " and all that training never ran"
               : "");
    sc_function_costs_sort(&costs);
    for (size_t i = 0; i < SC_MIN(costs.rows.count, MOST_ROWS); i++) {
        char *name = sc_function_cost_name(&costs.rows.items[i]);
        printf("  %10s  %s\n", sc_format_size(costs.rows.items[i].bytes).text, name);
        free(name);
    }
    if (costs.rows.count > MOST_ROWS)
        printf("  %10s  and %zu more functions\n", "", costs.rows.count - MOST_ROWS);
    sc_function_costs_free(&costs);
}

static void print_part(const char *title, size_t bytes)
{
    if (bytes)
        printf("%s: %s\n", title, sc_format_size((double)bytes).text);
}

/* Under a policy no function has a place of its own, so there are only sizes to tell. */
static void print_policy(const struct sc_plan *plan)
{
    const struct sc_policy_settings *settings = &plan->policy.settings;
    const uint32_t *buffers = plan->stages[0].buffers + SC_BUFFER_FIRST;
    if (plan->stages[0].buffers[SC_BUFFER_PINNED])
        print_contents(&plan->stages[0], SC_BUFFER_PINNED, "Pinned");
    putchar('\n');
    print_part(settings->kind == SC_POLICY_GENERATIONAL ? "Nursery" : "Code", buffers[0]);
    print_part("Probation", buffers[1]);
    print_part("Persistent", buffers[2]);
    print_part("Packing table", plan->policy.packing_table.count);
    print_part("Second level", settings->l2_bytes);
    print_part("Unit of eviction", settings->unit_bytes % SC_UNIT_WHOLE);
}

static void print_buffers(const struct sc_plan *plan)
{
    static const char *const titles[SC_BUFFERS] = {"Pinned", "Sub-buffer 0", "Sub-buffer 1",
                                                   "Sub-buffer 2", "Slot for uncached code"};
    if (plan->lookup.area_slots)
        printf("\nLookup: %s, with %u slots\n", sc_format_size(sc_lookup_bytes(&plan->lookup)).text,
               plan->lookup.routes.choice.slots *
                   sc_lookup_choice_ways(&plan->lookup.routes.choice));
    if (sc_has_policy(&plan->policy)) {
        print_policy(plan);
        return;
    }
    for (uint32_t buffer = 0; buffer < SC_BUFFERS; buffer++) {
        if (plan->stages[0].buffers[buffer])
            print_contents(&plan->stages[0], (uint8_t)buffer, titles[buffer]);
    }
}

static void note_miss(void *context, const struct sc_replayed_miss *miss)
{
    struct costs *costs = context;
    struct sc_function_cost *cost =
        sc_function_costs_at(&costs->costs, miss->delivery->missed_guest_address);
    cost->misses++;
    cost->bytes += miss->bytes;
    cost->wait_ns += (double)miss->wait_ns;
    costs->stage_changes += miss->stage != costs->stage;
    costs->stage = miss->stage;
}

static void print_costs(struct costs *costs, const struct sc_counters *counters)
{
    printf("\nThe run: %s misses, %s of code, %s of waiting, %s of RAM in all\n",
           sc_format_count((double)counters->misses).text,
           sc_format_size((double)counters->code_bytes).text,
           sc_format_time(sc_seconds(counters->code_wait_ns)).text,
           sc_format_size((double)counters->ram_bytes).text);
    if (costs->stage_changes)
        printf("The plan did not suit it, and the server changed the placement %u time%s.\n",
               costs->stage_changes, costs->stage_changes == 1 ? "" : "s");
    sc_function_costs_sort(&costs->costs);
    if (costs->costs.rows.count)
        printf("  %10s %10s %10s  %s\n", "misses", "traffic", "wait", "function");
    for (size_t i = 0; i < SC_MIN(costs->costs.rows.count, MOST_ROWS); i++) {
        const struct sc_function_cost *cost = &costs->costs.rows.items[i];
        char *name = sc_function_cost_name(cost);
        printf("  %10s %10s %10s  %s\n", sc_format_count(cost->misses).text,
               sc_format_size(cost->bytes).text, sc_format_time(cost->wait_ns / 1e9).text, name);
        free(name);
    }
}

static int explain_size(struct sc_invocation *invocation, uint32_t cache_bytes,
                        struct sc_failure *failure)
{
    const struct sc_planner *planner = invocation->planner;
    struct sc_plan *plan;
    if (sc_planner_plan(planner, (struct sc_plan_key){cache_bytes, invocation->data, false}, &plan,
                        failure) < 0)
        return -1;
    char *name = sc_printable(invocation->program.name);
    printf("%s with a %s cache", name, sc_format_size(cache_bytes).text);
    if (plan->cache_bytes < cache_bytes)
        printf(" (the plan uses only %s)", sc_format_size(plan->cache_bytes).text);
    printf(": scheme %s, %s partitions\n", planner->scheme.text,
           sc_partition_kind_names[planner->kind]);
    free(name);
    print_buffers(plan);

    struct costs costs = {.costs = {.program = &invocation->program}, .stage = plan->stages};
    struct sc_replay replay = {.observe = note_miss, .context = &costs};
    sc_invocation_replay(invocation, plan, cache_bytes, &replay);
    print_costs(&costs, &replay.counters);
    putchar('\n');
    if (plan->data)
        sc_explain_data(invocation, plan, cache_bytes, sc_seconds(replay.counters.code_wait_ns));
    sc_function_costs_free(&costs.costs);
    sc_plan_free(plan);
    return 0;
}

static void print_sizing(struct sc_sizing sizing)
{
    const struct sc_counters *counters = &sizing.counters;
    if (!sizing.cache_bytes) {
        puts("The program pages at every cache size that could be tried.");
        return;
    }
    printf("The smallest cache at which it stops paging is %s (--cache %u).\n",
           sc_format_size(sizing.cache_bytes).text, sizing.cache_bytes);
    printf("The device then needs %s of RAM in all: that cache, %s of constants and initial data, "
           "and %s that the guest writes.\n",
           sc_format_size((double)counters->ram_bytes).text,
           sc_format_size((double)counters->image_bytes).text,
           sc_format_size((double)counters->written_bytes).text);
}

/* With no arguments of its own, the run to explain is the first training run. */
static int measure(struct sc_invocation *invocation, struct sc_failure *failure)
{
    if (invocation->arguments.guest.count || !invocation->planning.training.count)
        return sc_invocation_measure(invocation, NULL, failure);
    return sc_invocation_measure(invocation, &invocation->planning.training.items[0], failure);
}

/* Sizing makes plans of its own, even beside a plan file. */
static void warn_of_unused_options(struct sc_invocation *invocation)
{
    const struct sc_planning_options *planning = &invocation->planning;
    sc_planning_options_warn_beyond(planning,
                                    sc_planning_needs(planning, &invocation->planner->scheme, 1),
                                    &invocation->arguments);
    sc_warn_replaced(&invocation->arguments);
}

static int explain(struct sc_invocation *invocation, struct sc_failure *failure)
{
    if (invocation->data.dcache_bytes)
        sc_explain_data_prepare(invocation);
    if (sc_invocation_open(invocation, failure) < 0)
        return -1;
    warn_of_unused_options(invocation);
    if (measure(invocation, failure) < 0)
        return -1;
    for (size_t i = 0; i < invocation->caches.count; i++) {
        if (explain_size(invocation, invocation->caches.items[i], failure) < 0)
            return -1;
    }
    fflush(stdout);
    if (!invocation->data.dcache_bytes)
        print_sizing(sc_find_resting_size(invocation));
    if (fflush(stdout) != 0 || ferror(stdout))
        return sc_fail(failure, "cannot write the explanation: %s", strerror(errno));
    return 0;
}

int sc_command_explain(int argc, char **argv)
{
    struct sc_invocation invocation = {0};
    struct sc_option_group groups[] = {
        sc_invocation_cache_group(&invocation),
        sc_data_group(&invocation.data),
        sc_planning_group(&invocation.planning),
        sc_run_group(&invocation.run),
    };
    struct sc_command command = {
        .name = "softcache-plan explain",
        .usage = "PROGRAM.elf (--plan FILE | --train ARGS) --cache SIZE [OPTION...] "
                 "[-- GUEST_ARG...]",
        .summary = "Says, by function, what is in each sub-buffer and what causes the misses, and "
                   "finds the smallest cache at which the program stops paging. With no guest "
                   "arguments it explains the first training run. With --dcache it names the "
                   "costliest variables too, and proposes how to split the RAM of all the caches.",
        .examples = "softcache-plan explain sensor.elf --train 1 --cache 4K -- 7\n"
                    "softcache-plan explain sensor.elf --plan sensor.plan --cache 2K\n"
                    "softcache-plan explain sensor.elf --train 1 --cache 6K --dcache 2K",
        .groups = groups,
        .group_count = SC_COUNT(groups),
        .list_files = sc_invocation_list_streams,
    };
    struct sc_failure failure;
    sc_invocation_parse(&invocation, &command, argc, argv);
    return sc_invocation_end(&invocation, explain(&invocation, &failure), &failure);
}
