/* softcache-plan merge. */
#include "planner/tool/invocation.h"
#include "shared/cli/unused_options.h"
#include "shared/report/publish/publish.h"

int sc_command_merge(int argc, char **argv)
{
    struct sc_report_options reports = {0};
    struct sc_option_group groups[] = {sc_report_group(&reports)};
    struct sc_command command = {
        .name = "softcache-plan merge",
        .usage = "REPORT.json... [OPTION...]",
        .summary = "Joins the shards of one run, or sets the comparisons of several programs "
                   "side by side.",
        .examples = "softcache-plan merge shard-*.json --json fleet.json --html fleet.html",
        .groups = groups,
        .group_count = SC_COUNT(groups),
        .list_files = sc_invocation_list_streams,
        /* So that shards can be added to one file as they come. */
        .in_place = {.output = "json"},
    };
    struct sc_invocation invocation = {0};
    struct sc_failure failure;
    sc_options_parse_or_exit(&command, argc, argv, &invocation.arguments);
    if (!invocation.arguments.operands.count || invocation.arguments.guest.count)
        sc_usage_error(&command, "name the JSON reports to merge");
    sc_warn_replaced(&invocation.arguments);
    int status = sc_report_options_check(&reports, &failure);
    if (status == 0)
        status = sc_publish_merged(&invocation.arguments.operands, &reports, stdout, &failure);
    return sc_invocation_end(&invocation, status, &failure);
}
