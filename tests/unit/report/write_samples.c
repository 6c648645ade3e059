/* Writes made-up reports into the current folder, for the test that opens their pages. */
#include <stdlib.h>

#include "shared/cli/format.h"
#include "tests/unit/report/samples.h"

static void publish(const char *name, struct sc_run_report *run, struct sc_comparison *comparisons,
                    size_t count)
{
    struct sc_formatted json = sc_format("%s.json", name), html = sc_format("%s.html", name);
    struct sc_report_options options = {.json_path = json.text, .html_path = html.text};
    struct sc_failure failure;
    if ((run ? sc_publish_run(run, &options, stdout, &failure)
             : sc_publish_comparisons(comparisons, count, &options, stdout, &failure)) < 0) {
        fprintf(stderr, "%s\n", failure.message);
        exit(SC_EXIT_FAILURE);
    }
}

int main(void)
{
    struct sc_run_report run;
    sample_run(&run, 250, 0, 0);
    publish("fleet", &run, NULL, 0);
    sc_run_report_free(&run);

    struct sc_comparison comparisons[2];
    sample_comparison(&comparisons[0], "codec.elf", 200);
    sample_comparison(&comparisons[1], SAMPLE_HOSTILE_NAME, 2);
    publish("comparison", NULL, comparisons, 1);
    publish("merged", NULL, comparisons, 2);
    sc_comparison_free(&comparisons[0]);
    sc_comparison_free(&comparisons[1]);
    return 0;
}
