#include "planner/tool/explain_data.h"

#include <stdlib.h>

#include "planner/data/model.h"
#include "shared/cli/format.h"

enum {
    LOGGED_INSTRUCTIONS = 16000000,
    MOST_VARIABLES = 12,
    STACK_REACH_BYTES = 64 << 10,
    SPLIT_PARTS = 8,
    SPLIT_STEP_BYTES = 64,
    LARGEST_SCACHE_TRIED = 8192,
    CYCLES_PER_CHECK = 10,
};

/* What has no symbol is booked under these, which follow the symbols. */
static const char *const unnamed[] = {"(the stack)", "(constants with no name)",
                                      "(the heap, and variables with no name)"};

struct variable {
    const char *name;
    uint32_t bytes;
    uint64_t exchanges, wait_ns;
};

struct variables {
    const struct sc_data_plan *plan;
    struct variable *items;
};

struct split {
    uint32_t cache_bytes;
    struct sc_data_sizes data;
    double code_s, data_s;
};

void sc_explain_data_prepare(struct sc_invocation *invocation)
{
    invocation->measured.accesses.whole_instructions = LOGGED_INSTRUCTIONS;
}

/* The log stands for the whole run. */
static double scale_of(const struct sc_invocation *invocation)
{
    return SC_MAX((double)invocation->measured.instructions / LOGGED_INSTRUCTIONS, 1);
}

static size_t variable_at(const struct sc_data_plan *plan, const struct sc_logged_access *access)
{
    const struct sc_program *program = plan->program;
    size_t low = 0, high = program->symbol_count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (program->symbols[middle].address <= access->address)
            low = middle + 1;
        else
            high = middle;
    }
    while (low && program->symbols[low - 1].kind != SC_SYMBOL_OBJECT)
        low--;
    if (low && access->address - program->symbols[low - 1].address < program->symbols[low - 1].size)
        return low - 1;
    if (access->address - access->sp < STACK_REACH_BYTES)
        return program->symbol_count;
    return program->symbol_count + (sc_data_plan_constant(plan, access->address, 1) ? 1 : 2);
}

static void book(void *context, const struct sc_logged_access *access, uint64_t wait_ns)
{
    struct variables *variables = context;
    struct variable *variable = &variables->items[variable_at(variables->plan, access)];
    variable->exchanges++;
    variable->wait_ns += wait_ns;
}

static int by_falling_wait(const void *left, const void *right)
{
    const struct variable *a = left, *b = right;
    return a->wait_ns != b->wait_ns ? SC_ORDER(b->wait_ns, a->wait_ns)
                                    : SC_ORDER(b->exchanges, a->exchanges);
}

static void print_parts(const struct sc_data_plan *plan)
{
    const struct sc_dcache_layout *layout = &plan->layout;
    printf("Data cache: %u blocks of %u bytes, %u of them pinned; %u more in the scache\n",
           layout->dcache_slots, layout->block_bytes,
           plan->choices.pins.bytes / layout->block_bytes, layout->scache_slots);
}

static void print_variables(const struct sc_invocation *invocation, const struct sc_data_plan *plan)
{
    const struct sc_program *program = plan->program;
    size_t count = program->symbol_count + SC_COUNT(unnamed);
    struct variables variables = {plan, sc_alloc(count, sizeof *variables.items)};
    for (size_t i = 0; i < program->symbol_count; i++)
        variables.items[i] =
            (struct variable){program->symbols[i].name, program->symbols[i].size, 0, 0};
    for (size_t i = 0; i < SC_COUNT(unnamed); i++)
        variables.items[program->symbol_count + i].name = unnamed[i];
    struct sc_data_model model = {
        .link = &invocation->run.link, .observe = book, .context = &variables};
    sc_data_model_run(&model, plan, &invocation->measured.accesses);

    double scale = scale_of(invocation);
    printf("Its run, as estimated: %s data misses, %s write-backs, %s of waiting\n",
           sc_format_count(scale * (double)model.fetches).text,
           sc_format_count(scale * (double)model.write_backs).text,
           sc_format_time(scale * sc_seconds(model.wait_ns)).text);
    printf("  %10s %10s %10s  %s\n", "requests", "size", "wait", "variable");
    sc_sort(variables.items, count, sizeof *variables.items, by_falling_wait);
    for (size_t i = 0; i < SC_MIN(count, MOST_VARIABLES) && variables.items[i].exchanges; i++) {
        const struct variable *variable = &variables.items[i];
        char *name = sc_printable(variable->name);
        printf("  %10s %10s %10s  %s\n", sc_format_count(scale * (double)variable->exchanges).text,
               variable->bytes ? sc_format_size(variable->bytes).text : "",
               sc_format_time(scale * sc_seconds(variable->wait_ns)).text, name);
        free(name);
    }
    free(variables.items);
}

/* The time that waits and checks take. Negative if there is no such data cache. */
static double data_seconds(const struct sc_invocation *invocation, struct sc_data_sizes sizes)
{
    struct sc_data_plan *plan = sc_data_plan_new(&invocation->program, sizes);
    struct sc_data_model model = {.link = &invocation->run.link};
    if (!plan)
        return -1;
    sc_data_model_run(&model, plan, &invocation->measured.accesses);
    sc_data_plan_free(plan);
    uint64_t check_ns = sc_cycles_ns(model.checks * CYCLES_PER_CHECK, invocation->run.cpu_hz);
    return scale_of(invocation) * sc_seconds(model.wait_ns + check_ns);
}

static double code_seconds(struct sc_invocation *invocation, const struct sc_plan *plan)
{
    struct sc_replay replay = {0};
    sc_invocation_replay(invocation, plan, plan->cache_bytes, &replay);
    return sc_seconds(replay.counters.code_wait_ns);
}

/* Divides what the tcache leaves. Returns false if that is too little, or cannot be planned for. */
static bool complete_split(struct sc_invocation *invocation, struct split *split,
                           uint32_t data_bytes)
{
    bool holds_constants_only = invocation->data.holds_constants_only;
    uint32_t most = holds_constants_only ? 0 : SC_MIN(data_bytes / 2, LARGEST_SCACHE_TRIED);
    split->data_s = -1;
    for (uint32_t scache = 0; scache <= most; scache = SC_MAX(2 * scache, SC_SCACHE_MIN_BYTES)) {
        struct sc_data_sizes sizes = {data_bytes - scache, scache, holds_constants_only};
        double seconds = data_seconds(invocation, sizes);
        if (seconds >= 0 && (split->data_s < 0 || seconds < split->data_s)) {
            split->data = sizes;
            split->data_s = seconds;
        }
    }
    struct sc_plan *plan;
    struct sc_failure failure;
    if (split->data_s < 0 ||
        sc_planner_plan(invocation->planner,
                        (struct sc_plan_key){split->cache_bytes, split->data, false}, &plan,
                        &failure) < 0)
        return false;
    split->code_s = code_seconds(invocation, plan);
    sc_plan_free(plan);
    return true;
}

static void print_split(const char *title, const struct split *split)
{
    char *options = sc_data_options_text(split->data);
    printf("  %-9s --cache %u %s: about %s for code and %s for data\n", title, split->cache_bytes,
           options, sc_format_time(split->code_s).text, sc_format_time(split->data_s).text);
    free(options);
}

static void propose_split(struct sc_invocation *invocation, uint32_t cache_bytes, double code_s)
{
    struct split given = {cache_bytes, invocation->data, code_s,
                          data_seconds(invocation, invocation->data)};
    struct split best = given;
    uint32_t ram_bytes = cache_bytes + given.data.dcache_bytes + given.data.scache_bytes;
    uint32_t room = SC_MIN(ram_bytes, SC_CACHE_MAX_BYTES);
    for (uint32_t part = 1; part < SPLIT_PARTS; part++) {
        struct split tried = {.cache_bytes =
                                  room * part / SPLIT_PARTS / SPLIT_STEP_BYTES * SPLIT_STEP_BYTES};
        if (tried.cache_bytes >= SC_CACHE_MIN_BYTES &&
            complete_split(invocation, &tried, ram_bytes - tried.cache_bytes) &&
            tried.code_s + tried.data_s < best.code_s + best.data_s)
            best = tried;
    }
    printf("\nHow to split %s between the caches:\n", sc_format_size(ram_bytes).text);
    print_split("given", &given);
    print_split("proposed", &best);
}

void sc_explain_data(struct sc_invocation *invocation, const struct sc_plan *plan,
                     uint32_t cache_bytes, double code_s)
{
    print_parts(plan->data);
    print_variables(invocation, plan->data);
    fflush(stdout);
    propose_split(invocation, cache_bytes, code_s);
}
