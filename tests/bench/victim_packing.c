/* Sets LZ4 against the server's table, on each partition that a guest's training runs. */
#include <lz4hc.h>
#include <stdlib.h>

#include "planner/api/planner.h"
#include "planner/plan/plan.h"
#include "planner/schemes/packing_table.h"
#include "shared/cache/codec/packing.h"

enum {
    CACHE_BYTES = 4096
};

/* As a store would, this keeps code as it is where LZ4 would make it longer. */
static size_t lz4_bytes(sc_bytes code)
{
    char packed[SC_PARTITION_MAX_BYTES];
    int bytes = LZ4_compress_HC((const char *)code.items, packed, (int)code.count, (int)code.count,
                                LZ4HC_CLEVEL_MAX);
    return bytes > 0 ? (size_t)bytes : code.count;
}

static void print_sizes(const struct sc_plan *plan)
{
    const struct sc_layout *layout = plan->stages[0].layout;
    const sc_bytes *table = &plan->policy.packing_table;
    size_t plain = 0, with_lz4 = 0, with_table = 0;
    for (size_t i = 0; i < layout->partitions.count; i++) {
        if (!layout->partitions.items[i]->frequency)
            continue;
        sc_bytes code = sc_partition_code(layout->partitions.items[i]);
        plain += code.count;
        with_lz4 += lz4_bytes(code);
        with_table += sc_pack(table->items, code.items, (uint32_t)code.count, NULL).bytes;
    }
    printf("{\"plain\": %zu, \"lz4\": %zu, \"packed\": %zu, \"table\": %zu}\n", plain, with_lz4,
           with_table, table->count);
}

int main(int argc, char **argv)
{
    struct sc_planning_options planning;
    struct sc_run_options run;
    struct sc_option_group groups[] = {sc_planning_group(&planning), sc_run_group(&run)};
    struct sc_command command = {
        .name = "victim_packing",
        .usage = "PROGRAM.elf --train ARGS [OPTION...]",
        .summary = "Prints the bytes of the trained code: as it is, with LZ4, and with the table.",
        .examples = "victim_packing sensor.elf --train 1 --partition region",
        .groups = groups,
        .group_count = SC_COUNT(groups),
    };
    struct sc_arguments arguments;
    sc_options_parse_or_exit(&command, argc, argv, &arguments);
    if (arguments.operands.count != 1 || !planning.training.count)
        sc_usage_error(&command, "name one program, and give --train");

    struct sc_failure failure;
    struct sc_program program;
    struct sc_planner *planner;
    struct sc_plan *plan;
    if (sc_parse_scheme_name("victim", &planning.scheme, &failure) < 0 ||
        sc_program_load(&program, arguments.operands.items[0], &failure) < 0 ||
        sc_planner_open(&planner, &program, &planning, &run, &failure) < 0 ||
        sc_planner_plan(planner, (struct sc_plan_key){.cache_bytes = CACHE_BYTES}, &plan,
                        &failure) < 0) {
        fprintf(stderr, "victim_packing: %s\n", failure.message);
        return EXIT_FAILURE;
    }
    print_sizes(plan);
    sc_plan_free(plan);
    sc_planner_close(planner);
    sc_program_free(&program);
    sc_arguments_free(&arguments);
    sc_planning_options_free(&planning);
    sc_run_options_free(&run);
    return EXIT_SUCCESS;
}
