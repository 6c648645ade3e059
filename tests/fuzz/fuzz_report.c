/* One JSON report, or two with a zero byte between them, merged and written in every format. */
#include <string.h>

#include "shared/report/publish/publish.h"
#include "tests/fuzz/fuzz.h"

#define NOWHERE "/dev/null"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static FILE *text;
    if (!text)
        text = fopen(NOWHERE, "w");

    struct sc_words paths = {0};
    size_t first_bytes = strnlen((const char *)data, size);
    sc_words_add(&paths, fuzz_file(0, data, first_bytes));
    if (first_bytes < size)
        sc_words_add(&paths, fuzz_file(1, data + first_bytes + 1, size - first_bytes - 1));

    struct sc_report_options options = {
        .json_path = NOWHERE, .csv_path = NOWHERE, .html_path = NOWHERE};
    struct sc_failure failure = {""};
    if (sc_publish_merged(&paths, &options, text, &failure) < 0)
        FUZZ_REQUIRE(failure.message[0]);
    sc_words_free(&paths);
    return 0;
}
