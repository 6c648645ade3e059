/* Prints a plan's partitions, for train.py. */
#include <stdlib.h>

#include "planner/api/planner.h"

enum {
    CACHE_BYTES = 4096
};

static void print_partitions(const struct sc_layout *layout)
{
    for (size_t i = 0; i < layout->partitions.count; i++) {
        const struct sc_partition *partition = layout->partitions.items[i];
        printf("%u %d %d ", partition->address, (partition->form & SC_BLUEPRINT_LISTED) != 0,
               partition->frequency > 0);
        for (size_t at = 0; at < partition->body.count; at++)
            printf("%02x", partition->body.items[at]);
        putchar('\n');
    }
}

int main(int argc, char **argv)
{
    struct sc_planning_options planning;
    struct sc_run_options run;
    struct sc_option_group groups[] = {sc_planning_group(&planning), sc_run_group(&run)};
    struct sc_command command = {
        .name = "list_partitions",
        .usage = "PROGRAM.elf [OPTION...]",
        .summary = "Prints each partition of a plan: its address, whether it lists entries, "
                   "whether training ran it, and its body.",
        .examples = "list_partitions sensor.elf --train 1",
        .groups = groups,
        .group_count = SC_COUNT(groups),
    };
    struct sc_arguments arguments;
    sc_options_parse_or_exit(&command, argc, argv, &arguments);
    if (arguments.operands.count != 1)
        sc_usage_error(&command, "name one program");

    struct sc_failure failure;
    struct sc_program program;
    struct sc_planner *planner;
    struct sc_plan *plan;
    if (sc_program_load(&program, arguments.operands.items[0], &failure) < 0 ||
        sc_planner_open(&planner, &program, &planning, &run, &failure) < 0 ||
        sc_planner_plan(planner, (struct sc_plan_key){.cache_bytes = CACHE_BYTES}, &plan,
                        &failure) < 0) {
        fprintf(stderr, "list_partitions: %s\n", failure.message);
        return EXIT_FAILURE;
    }
    print_partitions(plan->stages[0].layout);
    sc_plan_free(plan);
    sc_planner_close(planner);
    sc_program_free(&program);
    sc_arguments_free(&arguments);
    sc_planning_options_free(&planning);
    sc_run_options_free(&run);
    return EXIT_SUCCESS;
}
